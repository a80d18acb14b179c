"""Uniform random prices: the cost of never learning."""

import sys

from pricelearn.core.arrays import Array
from pricelearn.simulation.policy import Policy


class UniformPolicy(Policy):
    name = "uniform"
    exploring = True

    def batch_size(self) -> int:
        return sys.maxsize

    def _start(self) -> None:
        """It has no state but its random stream."""

    def _price(self, X: Array) -> Array:
        return self._uniform_prices(len(X))

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        """Outcomes change nothing."""
