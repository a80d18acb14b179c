"""A market that meets the theorems' assumptions, for any d and m.

The paper's own does not serve: some of its valuations are negative, which leaves a bias that
never vanishes, and its quadratic mean has no higher derivatives to cancel.
"""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.paper.noise import BoundedNoise
from pricelearn.simulation.random_utility import RandomUtilityMarket

SIDE, TOP_PRICE, HALF_WIDTH = 2.0, 6.0, 0.5


def smooth_market(d: int, m: int = 2) -> RandomUtilityMarket:
    return RandomUtilityMarket(
        d,
        TOP_PRICE,
        draw=lambda rng, n: rng.uniform(0, SIDE, (n, d)),
        mean_utility=lambda X: 3 + 2 * np.sin(2 * X).mean(axis=1),
        noise=BoundedNoise(HALF_WIDTH, m - 1),
    )


def explore(
    market: RandomUtilityMarket, n: int, rng: np.random.Generator
) -> tuple[Array, Array, Array]:
    """The contexts, prices and outcomes of one exploration phase."""
    X, prices = market.contexts(rng, n), rng.uniform(0, market.price_max, n)
    return X, prices, 1.0 * (rng.random(n) < market.sale_probability(X, prices))
