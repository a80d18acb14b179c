"""The paper's experiments, the sensitivity study, and the measurements of the theorems' rates."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from pricelearn.core.errors import naming
from pricelearn.paper.sensitivity.variants import VariantLabel
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning.plan import Plan

MARKETS = ["synthetic", "auto_loan", "apples"]
PAPER_POLICIES = ["tdnn", "dnn", "linear", "rmlp2"]


class Measurement(NamedTuple):
    study: str
    arguments: dict[str, int | list[int]]


def plan_experiments(plan: Plan) -> None:
    seeds, methods = plan.config.seeds, ["tdnn", "dnn"]
    for market in MARKETS:
        plan.add(market, market, PAPER_POLICIES, seeds)
    # The paper's two methods with only the noise step changed.
    swap = {"policies": {name: {"settings": {"noise_step": "gaussian"}} for name in methods}}
    # No variant of the sensitivity study can have this name, since it has a dot.
    plan.add(
        "gaussian_noise", "synthetic", methods, seeds, plan.config.varied(swap), "noise.gaussian"
    )


def plan_sensitivity(plan: Plan) -> dict[str, VariantLabel]:
    """Returns each collection's label."""
    study, labels = plan.config.sensitivity, {}
    for market, variants in study.variants.items():
        if variants is None:
            continue
        plan.add(f"sensitivity/{market}", market, PAPER_POLICIES, study.seeds)
        labels[f"sensitivity/{market}"] = VariantLabel(market, "Defaults")
        for name, variant in variants.items():
            if variant is None:
                continue
            collection = f"sensitivity/{market}+{name}"
            with naming(f"sensitivity.variants.{market}.{name}"):
                varied = variant_config(plan.config, variant.config, market)
                plan.add(collection, market, PAPER_POLICIES, study.seeds, varied, name)
            labels[collection] = VariantLabel(market, variant.title, variant.featured)
    return labels


def variant_config(config: Config, overlay: Mapping[str, object], market: str) -> Config:
    # The market's own overrides would otherwise hide the variant's.
    section = "logs" if market in config.logs else "markets"
    overrides = {section: {market: {"algorithm1": overlay.get("algorithm1", {})}}}
    return config.varied(overlay, overrides)


def plan_theory(config: Config) -> dict[str, Measurement]:
    measurements = {}
    for study, arguments in config.theory.model_dump(exclude={"seeds", "tolerance"}).items():
        for d, m in product(arguments.pop("features"), arguments.pop("smoothness", [None])):
            setting = {"d": d, "m": m} if m else {"d": d}
            name = "_".join([study, *(f"{key}{value}" for key, value in setting.items())])
            measurements[name] = Measurement(study, arguments | setting)
    return measurements
