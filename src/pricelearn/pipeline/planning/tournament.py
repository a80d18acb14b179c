"""The tournament, and the ablation of `adaptive`."""

from pricelearn.core.errors import naming
from pricelearn.pipeline.config.common import PolicyEntry
from pricelearn.pipeline.planning.paper import PAPER_POLICIES
from pricelearn.pipeline.planning.plan import Plan


def plan_tournament(plan: Plan) -> list[str]:
    """Returns the collections of its chosen markets. Any other can be asked for by name."""
    config, tournament = plan.config, plan.config.tournament
    usual = [name for name in config.policies if name not in tournament.left_out]
    policies = usual if tournament.policies == "all" else tournament.policies
    plan.add("headline", "synthetic", ["adaptive", *PAPER_POLICIES], config.seeds)
    available = [name for name, market in plan.markets.items() if market.available]
    chosen = available if tournament.markets == "all" else tournament.markets
    collections = []
    for market in dict.fromkeys([*chosen, *plan.markets]):
        planned = plan.add(f"tournament/{market}", market, policies, tournament.seeds)
        with naming("tournament.left_out"):
            plan.allow_runs(market, tournament.left_out)
        if market in chosen and planned.entrants:
            collections.append(planned.name)
    return collections


def plan_ablation(plan: Plan) -> list[str]:
    config, ablation = plan.config, plan.config.ablation
    whole = config.policies["adaptive"]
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
    with naming("ablation"):
        return [
            plan.add(f"ablation/{market}", market, policies, ablation.seeds, extended, variant).name
            for market in dict.fromkeys(ablation.markets)
        ]
