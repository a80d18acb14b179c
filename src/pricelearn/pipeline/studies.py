"""The jobs of each target, added to one plan so that they share cached runs."""

from pricelearn.errors import InputError
from pricelearn.pipeline.config import Config, PolicyEntry
from pricelearn.pipeline.plan import Plan

EXPERIMENTS = ["synthetic", "auto_loan", "apples"]
PAPER_POLICIES = ["tdnn", "dnn", "linear", "rmlp2"]
PAPER_FIGURES = {
    "figure1": ("synthetic", "regret"),
    "figure2": ("synthetic", "average_regret"),
    "figure3": ("auto_loan", "noise"),
    "figure4": ("auto_loan", "regret"),
    "figure5": ("auto_loan", "average_regret"),
    "apples_noise": ("apples", "noise"),
    "apples_regret": ("apples", "regret"),
    "apples_average_regret": ("apples", "average_regret"),
}


def plan_all(config: Config) -> Plan:
    plan = Plan(config)
    for name in EXPERIMENTS:
        plan.add(name, name, PAPER_POLICIES, config.seeds)
    plan.panels |= PAPER_FIGURES
    _plan_tournament(plan, config)
    _plan_ablation(plan, config)
    return plan


def _plan_tournament(plan: Plan, config: Config) -> None:
    tournament = config.tournament
    policies = list(config.policies) if tournament.policies == "all" else tournament.policies
    plan.add("headline", "synthetic", ["adaptive", *PAPER_POLICIES], config.seeds)
    for market in config.markets if tournament.markets == "all" else tournament.markets:
        plan.add(f"tournament/{market}", market, policies, tournament.seeds)
        plan.panels[f"tournament/{market}"] = f"tournament/{market}", "field"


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
    extended = config.model_copy(update={"policies": config.policies | variants})
    for market in ablation.markets:
        try:
            plan.add(
                f"ablation/{market}", market, ["adaptive", *variants], ablation.seeds, extended
            )
        except InputError as error:
            raise InputError(f"ablation: {error}") from None
