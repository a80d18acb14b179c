"""Runs of a policy on the development markets, scored by the share of oracle revenue lost."""

import warnings
from functools import cache

from kinds import KINDS, gadgets, lodgings
from markets import FIRST_SEED, MARKETS, TABLES, TRADE
from short import SHORT, seldom

from pricelearn import DataWarning, make_policy
from pricelearn.simulation.loop import draw_customers, play
from pricelearn.simulation.oracle import oracle_revenue
from pricelearn.simulation.registry import policy_factory
from pricelearn.simulation.replay import longest_run

ALL_TABLES = TABLES | {"gadgets": gadgets, "lodgings": lodgings}
LONG = ["valley", "plane", "ledges", "twins", "needle"]
# Each kind has about its weight in the tournament, and its horizon there.
USUAL = [*LONG, "parcels", "tiers", "browsers", "slump", "inflation", "no_ceiling", *TABLES]
SHAPES = ["terraces", "twin_hazards", "two_kinds", "still_humps"]
DRIFTING = ["slump", "inflation", "seasons", "boom", "resort", "texas", "gadgets"]
HORIZONS = dict.fromkeys([*USUAL, *SHAPES, *DRIFTING], 20_000) | dict.fromkeys(LONG, 51_000)
HORIZONS |= {name: horizon for name, (_, horizon) in SHORT.items()}
SIMULATED = MARKETS | TRADE | KINDS | {name: market for name, (market, _) in SHORT.items()}
SELDOM = {f"seldom_{number}": seldom(number) for number in range(8)}
SIMULATED |= SELDOM
# A market's place in this table sets its seed, so new ones go at the end.
HORIZONS |= dict.fromkeys(SELDOM, 2000)
HORIZONS |= {name: 20_000 for name in [*SIMULATED, *ALL_TABLES] if name not in HORIZONS}


@cache
def development_run(name, repeat):
    """A market's seed, its customers and their luck, and the oracle's revenue from them."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        market = ALL_TABLES[name]() if name in ALL_TABLES else SIMULATED[name]
    seed = FIRST_SEED + list(HORIZONS).index(name) + repeat * FIRST_SEED
    customers, luck = draw_customers(market, longest_run(market, HORIZONS[name]), seed)
    return seed, customers, luck, oracle_revenue(customers).sum()


def lost_share(use, settings, name, repeat=0):
    seed, customers, luck, best = development_run(name, repeat)
    told = {"n_features": customers.market.n_features, "price_max": customers.market.price_max}
    if "horizon" in policy_factory(use).settings_type.model_fields:
        settings = settings | {"horizon": len(customers)}
    prices, chances, *_ = play(customers, luck, make_policy(use, **told, seed=seed, **settings))
    return 1 - prices @ chances / best
