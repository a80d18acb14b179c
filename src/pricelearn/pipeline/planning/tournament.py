"""The experiments of the tournament, and of the ablation of `adaptive`."""

from pricelearn.core.errors import naming
from pricelearn.pipeline.config.common import PolicyEntry
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning.paper import PAPER_POLICIES
from pricelearn.pipeline.planning.plan import Plan, check_name
from pricelearn.pipeline.planning.variants import Variant

HEADLINE = ExperimentEntry(market="synthetic", policies=["adaptive", *PAPER_POLICIES])


def add_tournament(plan: Plan) -> list[str]:
    """Returns the collections of its chosen markets. Any other can be asked for by name."""
    tournament = plan.config.tournament
    with naming("tournament.left_out"):
        for name in tournament.left_out:
            check_name(plan.config.policies, name, "policy")
    with naming("tournament.complete"):
        for name in tournament.complete:
            check_name(plan.markets, name, "market")
    plan.add("headline", HEADLINE)
    available = [name for name, market in plan.markets.items() if market.available]
    chosen = available if tournament.markets == "all" else tournament.markets
    collections = []
    for market in dict.fromkeys([*chosen, *plan.markets]):
        policies = _entrants(plan.config, market)
        experiment = ExperimentEntry(market=market, policies=policies, seeds=tournament.seeds)
        [planned] = plan.add(f"tournament/{market}", experiment)
        if market in chosen and planned.entrants:
            collections.append(planned.name)
    return collections


def has_headline(config: Config) -> bool:
    """Whether the tournament holds all of it, so that its report may show it."""
    markets = config.tournament.markets
    has_market = markets == "all" or HEADLINE.market in markets
    return has_market and set(HEADLINE.policies) <= set(_entrants(config, HEADLINE.market))


def add_ablation(plan: Plan) -> list[str]:
    config, ablation = plan.config, plan.config.ablation
    whole = config.policies["adaptive"]
    parts = {
        f"adaptive+without_{ingredient}": PolicyEntry(
            use="adaptive",
            title=f"without {ingredient.replace('_', ' ')}",
            settings=whole.settings | {"without": [ingredient]},
        )
        for ingredient in ablation.without
    }
    horizon = min(config.horizon, ablation.max_horizon or config.horizon)
    extended = config.model_copy(update={"policies": config.policies | parts, "horizon": horizon})
    variant = Variant(extended, "ablation" if horizon < config.horizon else "")
    policies, markets = ["adaptive", *parts], dict.fromkeys(ablation.markets)
    with naming("ablation"):
        for market in markets:
            experiment = ExperimentEntry(market=market, policies=policies, seeds=ablation.seeds)
            plan.add(f"ablation/{market}", experiment, variant)
    return [f"ablation/{market}" for market in markets]


def _entrants(config: Config, market: str) -> list[str]:
    tournament = config.tournament
    if tournament.policies == "all":
        left_out = [] if market in tournament.complete else tournament.left_out
        return [name for name in config.policies if name not in left_out]
    return list(dict.fromkeys(tournament.policies))
