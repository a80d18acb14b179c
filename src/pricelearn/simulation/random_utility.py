"""The paper's model: a customer buys if mean utility plus independent noise reaches the price.

That is equation (1): the valuation is v = mu(x) + eps, where eps has the distribution F.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pricelearn.core.arrays import Array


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
