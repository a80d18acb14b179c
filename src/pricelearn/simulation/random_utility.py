"""The paper's model: a customer buys if mean utility plus independent noise reaches the price.

That is equation (1): the valuation is v = mu(x) + eps, where eps has the distribution F.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import warn

# A market is examined on so many customers. This share of valuations above B draws a warning.
EXAMINED_CUSTOMERS, MANY_ABOVE = 20_000, 0.02


class Noise(Protocol):
    def sf(self, z: Array) -> Array:
        """The chance that the noise exceeds z."""


class Form(NamedTuple):
    """A market's parametric family: mean `terms(X) @ beta`, noise `scale * spread(X) * noise`."""

    terms: Callable[[Array], Array]
    noise: Noise
    spread: Callable[[Array], Array] = lambda X: np.ones(len(X))


@dataclass
class RandomUtilityMarket:
    n_features: int
    price_max: float
    draw: Callable[[np.random.Generator, int], Array]
    mean_utility: Callable[[Array], Array]
    noise: Noise
    form: Form | None = None

    def contexts(self, rng: np.random.Generator, n: int) -> Array:
        return self.draw(rng, n)

    def sale_probability(self, X: Array, prices: Array) -> Array:
        """Equation (2): 1 - F(p - mu(x))."""
        return self.noise.sf(prices - self.mean_utility(X))


def warn_of_low_top_price(market: RandomUtilityMarket) -> None:
    """Equation (5), on which Algorithm 1 rests, needs the valuations to lie below B."""
    X = market.contexts(np.random.default_rng(0), EXAMINED_CUSTOMERS)
    above = market.sale_probability(X, np.full(len(X), market.price_max)).mean()
    if above > MANY_ABOVE:
        warn(
            f"with {market.n_features} features, {above:.0%} of valuations lie above price_max "
            f"({market.price_max:g}), which biases Algorithm 1's estimate of the mean: raise it, "
            "or set `price_max: auto`"
        )
