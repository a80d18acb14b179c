"""The one price that earns most from a run's customers, found in hindsight."""

import sys

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.simulation.customers import Customers
from pricelearn.simulation.oracle import best_common_price


class SettledPrices:
    """Quotes prices that were chosen before the run, one for each customer in turn."""

    def __init__(self, prices: Array) -> None:
        self._waiting = prices

    def batch_size(self) -> int:
        return sys.maxsize

    def price(self, X: Array) -> Array:
        prices, self._waiting = np.split(self._waiting, [len(X)])
        return prices

    def update(self, X: Array, prices: Array, sold: Array) -> None:
        """It has nothing to learn."""


class BestFixedPrice(SettledPrices):
    def __init__(self, customers: Customers, seed: int) -> None:
        super().__init__(np.full(len(customers), best_common_price(customers)))
