"""Policies that alternate between phases of uniform prices and phases that use them."""

from abc import abstractmethod

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import warn
from pricelearn.core.record import State
from pricelearn.paper.policies.explored import OfferRecord
from pricelearn.paper.policies.schedule import Phase
from pricelearn.simulation.policy import Policy


class PhasedPolicy(Policy):
    """Time is counted in offers made, so a call to `price` may span several phases."""

    @abstractmethod
    def _phase(self) -> Phase:
        """The phase that `_period` falls in."""

    @abstractmethod
    def _exploit(self, X: Array) -> Array: ...

    def _start(self) -> None:
        self._period = self._unmatched = 0
        self._explored = OfferRecord(self._width, self.price_max)

    @property
    def exploring(self) -> bool:
        return self._phase().exploring

    def batch_size(self) -> int:
        return self._phase().remaining

    def _price(self, X: Array) -> Array:
        prices = np.empty(len(X))
        done = 0
        while done < len(X):
            phase = self._phase()
            rows = slice(done, min(len(X), done + phase.remaining))
            if phase.exploring:
                prices[rows] = self._uniform_prices(rows.stop - done)
                self._explored.add(X[rows], prices[rows], phase.episode)
            else:
                prices[rows] = self._exploit(X[rows])
            self._period += rows.stop - done
            done = rows.stop
        return prices

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        self._answer(X, prices, sold)

    def _answer(self, X: Array, prices: Array, sold: Array) -> Array:
        """Record the outcomes of random offers, and say which those are."""
        matched = self._explored.answer(X, prices, sold)
        self._unmatched += int((~matched).sum())
        if self._unmatched > self._period - len(self._explored.prices):
            self._unmatched = 0
            warn(
                f"{self.name} cannot use outcomes that match none of its offers: return each "
                "context unrounded, with a price within 1% of price_max of the one quoted"
            )
        return matched

    def _state(self) -> State:
        return super()._state() | {"period": self._period} | self._explored.state()

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._period = state["period"]
        self._explored.restore(state)
