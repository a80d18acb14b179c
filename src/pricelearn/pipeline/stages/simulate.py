"""Run one policy on one market under one seed."""

import json
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, TooLargeError
from pricelearn.core.storage import read_archive
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.stages.stage import Job
from pricelearn.pipeline.workers.scratch import shared
from pricelearn.pipeline.workers.shared_means import SharedMeans
from pricelearn.simulation.customers import Customers
from pricelearn.simulation.loop import draw_customers, policy_seed, scored_run
from pricelearn.simulation.oracle import oracle_revenue
from pricelearn.simulation.registry import make_market, make_policy, policy_factory
from pricelearn.simulation.replay import is_replay, longest_run
from pricelearn.simulation.runs import save_run, save_too_large


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    market = _market(job["market"], inputs)
    horizon = longest_run(market, job["horizon"])
    header = {"settings": job, "n_features": int(market.n_features), "replay": is_replay(market)}
    try:
        policy = _policy(job, market, horizon)
    except TooLargeError as error:
        save_too_large(outputs[0], header, str(error))
        return
    means = SharedMeans()
    if _is_built_in(job["policy"]) and hasattr(policy, "predict_means"):
        policy.predict_means = means
    run = scored_run(market, policy, horizon, job["seed"], partial(_oracle_revenue, job))
    run = replace(run, seconds=run.seconds + means.seconds_saved)
    diagnostics = policy.diagnostics() if hasattr(policy, "diagnostics") else {}
    save_run(outputs[0], run, header | {"diagnostics": diagnostics})


def _policy(job: Job, market: Any, horizon: int) -> Any:
    entry, seed = job["policy"], policy_seed(job["seed"])
    if entry["oracle"]:
        customers, _ = draw_customers(market, horizon, job["seed"])
        return policy_factory(entry["use"])(customers, seed)
    problem = {"n_features": market.n_features, "price_max": market.price_max, "seed": seed}
    return make_policy(entry["use"], **problem, **entry["settings"])


def _oracle_revenue(job: Job, customers: Customers) -> Array:
    """Under one seed, a built-in market sends all policies the same customers."""
    if not _is_built_in(job["market"]):
        return oracle_revenue(customers)
    key = json.dumps([job["market"], job["seed"], len(customers)])
    return shared(key, partial(oracle_revenue, customers))


def _is_built_in(entry: Job) -> bool:
    return bool(entry["use"].startswith("pricelearn."))


@cache
def _built_in_market(use: str, settings: str) -> Any:
    """A worker keeps these, since a public table takes longer to read than most runs take."""
    return make_market(use, **json.loads(settings))


def _market(entry: Job, inputs: list[Path]) -> Any:
    if not entry["fit"] and _is_built_in(entry) and "files" not in entry:
        return _built_in_market(entry["use"], json.dumps(entry["settings"]))
    if not entry["fit"]:
        return make_market(entry["use"], **entry["settings"])
    header, _ = read_archive(inputs[0], "calibration", header_only=True)
    if digest(header.get("settings") or {}) != entry["fit"]:
        raise InputError(f"{inputs[0]} is not the calibration that the config asks for")
    return make_market(entry["use"], path=inputs[0])
