"""Policies that assume contexts and prices in the unit cube, and are not told the ranges."""

from abc import abstractmethod

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.record import State
from pricelearn.simulation.policy import Policy

# These many customers get uniform prices while their features fix the scaling.
WARM_UP = 100
LEVELS = np.linspace(0, 1 - 1e-9, 11)


class UnitCubePolicy(Policy):
    """Each feature is mapped to [0, 1) through its deciles among the first customers."""

    @abstractmethod
    def _unit_prices(self, U: Array) -> Array: ...

    @abstractmethod
    def _learn(self, U: Array, prices: Array, sold: Array) -> None: ...

    def _start(self) -> None:
        self._first_contexts = np.empty((0, self._width))
        self._deciles: Array | None = None

    def batch_size(self) -> int:
        return 10

    def _price(self, X: Array) -> Array:
        early, X = np.split(X, [WARM_UP - len(self._first_contexts)])
        if len(early):
            self._first_contexts = np.vstack([self._first_contexts, early])
        later = self.price_max * self._unit_prices(self._scaled(X)) if len(X) else np.empty(0)
        return np.concatenate([self._uniform_prices(len(early)), later])

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        if len(self._first_contexts) == WARM_UP:
            self._learn(self._scaled(X), np.minimum(prices / self.price_max, 1), sold)

    def _scaled(self, X: Array) -> Array:
        if self._deciles is None:
            self._deciles = np.quantile(self._first_contexts, LEVELS, axis=0).T
        columns = zip(X.T, self._deciles, strict=True)
        return np.column_stack([np.interp(x, deciles, LEVELS) for x, deciles in columns])

    def _state(self) -> State:
        return super()._state() | {"first_contexts": self._first_contexts}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._first_contexts = state["first_contexts"]
