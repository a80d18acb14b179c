"""The prices that are considered for each customer: the best of them, and a random one."""

from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.pricing.limits import Limits


class Menu(NamedTuple):
    """A row of prices for each customer, with the sales and the margins that a model expects."""

    prices: Array
    sales: Array
    margins: Array

    @classmethod
    def of(cls, prices: Array, sales: Array, limits: Limits) -> Self:
        """Off a ladder, the prices must lie within the limits."""
        margins = (prices - limits.cost[:, None]) * sales
        if limits.ladder is not None:
            margins[~limits.allow(prices)] = -np.inf
        return cls(prices, sales, margins)

    def best(self) -> Array:
        return self.prices[np.arange(len(self.prices)), self.margins.argmax(axis=1)]


def draw(prices: Array, weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A price from each row, and the chance that it had."""
    return _draw(prices, weights.astype(float, copy=False), rng.random(len(weights)))


@compiled
def _draw(prices: Array, weights: Array, uniforms: Array) -> tuple[Array, Array]:
    drawn, propensities = np.empty(len(weights)), np.empty(len(weights))
    for row in range(len(weights)):
        total = 0.0
        for column in range(weights.shape[1]):
            total += weights[row, column]
        chosen, passed = 0, weights[row, 0]
        while passed <= uniforms[row] * total and chosen < weights.shape[1] - 1:
            chosen += 1
            passed += weights[row, chosen]
        drawn[row], propensities[row] = prices[row, chosen], weights[row, chosen] / total
    return drawn, propensities
