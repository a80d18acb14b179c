"""A fit of demand as a header and arrays. The field names of its dataclasses are part of this."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.record import State, flatten, split_state, unflatten
from pricelearn.core.storage import PathLike, write_archive
from pricelearn.selling.advice.caution import Caution
from pricelearn.selling.advice.pricer import Pricer
from pricelearn.selling.advice.verdict import Assessment, Verdict, sentence
from pricelearn.selling.demand.candidates import MODELS
from pricelearn.selling.demand.stored import upgraded
from pricelearn.selling.logs.sales.model import SalesModel
from pricelearn.selling.logs.sales.order_size import OrderSize
from pricelearn.selling.logs.schema import Schema, from_reader
from pricelearn.selling.pricing.quoted import QuotedPrices

# How format 1, which has no verdict, words the two warnings that forbade its advice.
FORMAT_1_STOPS = ("acceptance clearly rises with price", "no price that was tried covers the cost")
BEFORE_FORMAT_5: State = {"tried.amounts_off": np.empty(0)}


class FitRecord(NamedTuple):
    pricer: Pricer
    assessment: Assessment
    warnings: list[str]
    model: str
    log_loss: dict[str, float]
    history: Array  # the features, price and outcome of as many rows as a policy keeps


def write_fit(path: PathLike, record: FitRecord) -> None:
    pricer, model = record.pricer, record.pricer.model
    state = {
        **flatten(model.acceptance, "fitted"),
        **flatten(model.order_size, "order_size"),
        **flatten(pricer.quoted, "quoted"),
        **flatten(pricer.caution, "tried"),
        "is_relative": model.is_relative,
        "label_effects": model.label_effects,
        "history": record.history,
    }
    values, arrays = split_state(state)
    header = {
        "assessment": record.assessment._asdict(),
        "warnings": record.warnings,
        "model": record.model,
        "log_loss": record.log_loss,
        "schema": pricer.schema.stored(),
        "state": values,
    }
    write_archive(path, "demand fit", header, arrays)


def read_fit(header: State, arrays: dict[str, Array]) -> FitRecord:
    header = header if "assessment" in header else _from_format_1(header)
    stored = header.get("schema") or from_reader(
        header["reader"], header["roles"], header["limits"]
    )
    state = upgraded(BEFORE_FORMAT_5 | header["state"] | arrays, "fitted.demand")
    schema = Schema.restored(stored)
    assessment = Assessment(**header["assessment"])
    assessment = assessment._replace(verdict=Verdict(assessment.verdict))
    model = SalesModel(
        acceptance=unflatten(MODELS[header["model"]], state, "fitted"),
        is_relative=state["is_relative"],
        label_effects=state["label_effects"],
        order_size=unflatten(OrderSize, state, "order_size") if schema.roles.units else None,
    )
    pricer = Pricer(
        schema=schema,
        quoted=unflatten(QuotedPrices, state, "quoted"),
        caution=unflatten(Caution, state, "tried"),
        model=model,
        verdict=assessment.verdict,
    )
    return FitRecord(
        pricer,
        assessment,
        header["warnings"],
        header["model"],
        header["log_loss"],
        state["history"],
    )


def _from_format_1(header: State) -> State:
    """It gives the prices that it always gave."""
    stops = [warning for warning in header["warnings"] if warning.startswith(FORMAT_1_STOPS)]
    assessment = {
        "verdict": Verdict.STOP if stops else Verdict.TEST,
        "reason": sentence(stops[0] if stops else "this fit has no verdict: fit its log again"),
    }
    state = {
        "is_relative": False,
        "label_effects": np.empty(0),
        "tried.offsets": np.zeros(1),
        "tried.trust": np.ones(1),
        "tried.headroom": 0.0,
        "tried.elasticity_error": 0.0,
    }
    roles = {"cost": header["cost"]}
    return header | {"assessment": assessment, "roles": roles, "state": header["state"] | state}
