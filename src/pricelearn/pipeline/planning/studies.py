"""The jobs of each target, added to one plan so that they share cached runs."""

from itertools import product
from typing import Any

from pricelearn.core.errors import InputError, naming
from pricelearn.pipeline.planning.config import Config, PolicyEntry
from pricelearn.pipeline.planning.entries import resolve_advice
from pricelearn.pipeline.planning.jobs import (
    MeasurementJob,
    PlannedControl,
    PlannedFigure,
    SensitivityRow,
)
from pricelearn.pipeline.planning.loans import plan_literal_reading, plan_loans_study
from pricelearn.pipeline.planning.plan import Plan

EXPERIMENTS = ["synthetic", "auto_loan", "apples"]
PAPER_POLICIES = ["tdnn", "dnn", "linear", "rmlp2"]
PAPER_FIGURES = {
    "figure1": PlannedFigure("synthetic", "regret"),
    "figure2": PlannedFigure("synthetic", "average_regret"),
    "figure3": PlannedFigure("auto_loan", "noise"),
    "figure4": PlannedFigure("auto_loan", "regret"),
    "figure5": PlannedFigure("auto_loan", "average_regret"),
    "apples_noise": PlannedFigure("apples", "noise"),
    "apples_regret": PlannedFigure("apples", "regret"),
    "apples_average_regret": PlannedFigure("apples", "average_regret"),
}


def plan_all(config: Config) -> Plan:
    plan = Plan(config)
    for name in EXPERIMENTS:
        plan.add(name, name, PAPER_POLICIES, config.seeds)
    plan.loan_readings = plan_literal_reading(plan, PAPER_POLICIES)
    plan.panels |= PAPER_FIGURES
    _plan_noise_swap(plan, config)
    _plan_logs(plan, config)
    _plan_tournament(plan, config)
    _plan_ablation(plan, config)
    _plan_sensitivity(plan, config)
    _plan_controls(plan, config)
    plan_loans_study(plan, PAPER_POLICIES)
    _plan_theory(plan, config)
    return plan


def _plan_noise_swap(plan: Plan, config: Config) -> None:
    """The paper's two methods on its own market, with only the noise step changed."""
    swap = {
        "policies": {name: {"settings": {"noise_step": "gaussian"}} for name in ("tdnn", "dnn")}
    }
    varied = Config.checked(_merged(config.model_dump(), swap), "config")
    # No variant of the sensitivity study can have this name, since it has a dot.
    plan.add("gaussian_noise", "synthetic", ["tdnn", "dnn"], config.seeds, varied, "noise.gaussian")


def _plan_logs(plan: Plan, config: Config) -> None:
    plan.advice |= {name: resolve_advice(name, log) for name, log in config.logs.items()}
    for name, log in config.simulated_logs.items():
        plan.add(f"logs/{name}", name, log.policies, config.seeds)
        plan.panels[f"logs/{name}_noise"] = PlannedFigure(name, "noise")
        plan.panels[f"logs/{name}_regret"] = PlannedFigure(f"logs/{name}", "field")


def _plan_tournament(plan: Plan, config: Config) -> None:
    tournament = config.tournament
    usual = [name for name in config.policies if name not in tournament.left_out]
    policies = usual if tournament.policies == "all" else tournament.policies
    plan.add("headline", "synthetic", ["adaptive", *PAPER_POLICIES], config.seeds)
    plan.panels["headline"] = PlannedFigure("headline", "field")
    available = [name for name, market in plan.markets.items() if market.available]
    chosen = available if tournament.markets == "all" else tournament.markets
    for market in dict.fromkeys([*chosen, *plan.markets]):
        collection = f"tournament/{market}"
        plan.add(collection, market, policies, tournament.seeds)
        with naming("tournament.left_out"):
            plan.allow_runs(market, tournament.left_out)
        plan.panels[collection] = PlannedFigure(collection, "field")
        if market not in chosen or not plan.collections[collection].entrants:
            plan.on_request.add(collection)


def _plan_ablation(plan: Plan, config: Config) -> None:
    ablation, whole = config.ablation, config.policies["adaptive"]
    variants = {
        f"adaptive+without_{ingredient}": PolicyEntry(
            use="adaptive",
            title=f"without {ingredient.replace('_', ' ')}",
            settings=whole.settings | {"without": [ingredient]},
        )
        for ingredient in ablation.without
    }
    horizon = min(config.horizon, ablation.max_horizon or config.horizon)
    extended = config.model_copy(
        update={"policies": config.policies | variants, "horizon": horizon}
    )
    policies, variant = ["adaptive", *variants], "ablation" if horizon < config.horizon else ""
    for market in ablation.markets:
        try:
            plan.add(f"ablation/{market}", market, policies, ablation.seeds, extended, variant)
        except InputError as error:
            raise InputError(f"ablation: {error}") from None


def _plan_sensitivity(plan: Plan, config: Config) -> None:
    seeds, base = config.sensitivity.seeds, config.model_dump()
    for market, variants in config.sensitivity.variants.items():
        if variants is None:
            continue
        plan.add(f"sensitivity/{market}", market, PAPER_POLICIES, seeds)
        plan.variants[f"sensitivity/{market}"] = SensitivityRow(market, "Defaults")
        for name, variant in variants.items():
            if variant is None:
                continue
            collection = f"sensitivity/{market}+{name}"
            try:
                varied = Config.checked(_varied(base, variant.config, market), "config")
                plan.add(collection, market, PAPER_POLICIES, seeds, varied, name)
            except InputError as error:
                raise InputError(f"sensitivity.variants.{market}.{name}: {error}") from None
            plan.variants[collection] = SensitivityRow(market, variant.title, variant.featured)


def _plan_controls(plan: Plan, config: Config) -> None:
    seeds, base = config.sensitivity.seeds, config.model_dump()
    redrawn = _merged(base, {"markets": {"auto_loan": {"offers": "control"}}})
    for name, control in config.sensitivity.controls.items():
        if control is None:
            continue
        collection, variant = f"control/{name}", f"control.{name}"
        try:
            varied = Config.checked(_varied(redrawn, control.config, "auto_loan"), "config")
            plan.add(collection, "auto_loan", PAPER_POLICIES, seeds, varied, variant)
        except InputError as error:
            raise InputError(f"sensitivity.controls.{name}: {error}") from None
        plan.controls.append(PlannedControl(control.title, f"auto_loan+{variant}", collection))


def _varied(base: dict[str, Any], overlay: dict[str, Any], market: str) -> dict[str, Any]:
    varied = _merged(base, overlay)
    # The market's own overrides would otherwise hide the variant's.
    section = "logs" if market in base["logs"] else "markets"
    varied = _merged(varied, {section: {market: {"algorithm1": overlay.get("algorithm1", {})}}})
    for name, entry in overlay.get("policies", {}).items():
        if isinstance(entry, dict) and "use" in entry:
            varied["policies"][name]["settings"] = entry.get("settings", {})
    return varied


def _merged(base: Any, overlay: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(overlay, dict)):
        return overlay
    return base | {key: _merged(base.get(key), value) for key, value in overlay.items()}


def _plan_theory(plan: Plan, config: Config) -> None:
    for study, arguments in config.theory.model_dump(exclude={"seeds", "tolerance"}).items():
        for d, m in product(arguments.pop("features"), arguments.pop("smoothness", [None])):
            setting = {"d": d, "m": m} if m else {"d": d}
            name = "_".join([study, *(f"{key}{value}" for key, value in setting.items())])
            plan.measurements[name] = MeasurementJob(study, arguments | setting)
