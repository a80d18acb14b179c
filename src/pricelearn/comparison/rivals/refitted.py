"""What an analyst would write: refit a classifier on every outcome, and quote near its best."""

from abc import abstractmethod

import numpy as np
from pydantic import Field

from pricelearn.core.arrays import Array, Rows
from pricelearn.core.record import State
from pricelearn.core.settings import Settings
from pricelearn.simulation.policy import Policy

# Wide prices are log-uniform from this share of the top price up, or from lower if nothing sells.
LOWEST = 0.002
# Rows times candidate prices that are scored at once.
CELLS = 2**17
# In log price, candidates reach this far below the usual sales and beyond the dearest one.
FOOTROOM, HEADROOM = 1.0, 0.15


class RefittedSettings(Settings):
    warm_up: int = Field(200, ge=10)
    growth: float = Field(1.3, gt=1)
    # After n outcomes, log prices are shifted by a normal error of this times n^(-1/4) ...
    jitter: float = Field(0.25, ge=0)
    # ... and this times n^(-1/2) of the customers get a price from the whole range.
    wide: float = Field(0.2, ge=0)


class RefittedPolicy(Policy):
    """The model is a function of the log, so it is fitted on first use and is never saved."""

    settings: RefittedSettings
    stored = ("fitted_rows",)
    candidates: int

    @abstractmethod
    def _fit(self, X: Array, log_prices: Array, sold: Array) -> None: ...

    @abstractmethod
    def _chances(self, X: Array, log_prices: Array) -> Array:
        """A row for each customer and a column for each of the rising prices."""

    def _start(self) -> None:
        self._log = Rows(self._width + 2)
        self._fitted_rows = 0
        self._candidates: Array | None = None

    def batch_size(self) -> int:
        """Outcomes change nothing until the next refit."""
        return max(1, self._next_fit() - len(self._log))

    def _next_fit(self) -> int:
        remembered = self._remembered_rows()
        grown = int(np.ceil(self.settings.growth * remembered))
        return max(self.settings.warm_up, self._fitted_rows - remembered + grown)

    def _remembered_rows(self) -> int:
        """How many of the latest outcomes the last fit used."""
        return self._fitted_rows

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        # A free offer has no logarithm, and counts as a very cheap one.
        log_prices = np.log(np.maximum(prices / self.price_max, 1e-9))
        self._log.append(np.column_stack([X, log_prices, sold]))
        if len(self._log) >= self._next_fit():
            self._fitted_rows, self._candidates = len(self._log), None

    def _price(self, X: Array) -> Array:
        n = self._remembered_rows()
        log = self._log.values[self._fitted_rows - n : self._fitted_rows]
        coin, place = self._rng.random((2, len(X)))
        sales = log[:, -1].sum()
        if sales in (0, n):
            # There is nothing to fit; and where nothing has sold, the range grows downwards.
            lowest = np.log(LOWEST) - (0 if sales else np.log1p(n / self.settings.warm_up) * 2)
            return self.price_max * np.exp(place * lowest)
        if self._candidates is None:
            self._fit(log[:, :-2], log[:, -2], log[:, -1])
            self._candidates = self._spread_like_revenue(log[:, -2], log[:, -1])
        best = self._best(X, self._candidates)
        near = best + self.settings.jitter * n**-0.25 * self._rng.standard_normal(len(X))
        wide = place * min(self._candidates[0] - 1, -1)
        chosen = np.where(coin < self.settings.wide * n**-0.5, wide, near)
        return self.price_max * np.exp(np.minimum(chosen, 0))

    def _spread_like_revenue(self, log_prices: Array, sold: Array) -> Array:
        """Log prices that are dense where the money was made, so that a loose B wastes none."""
        sold_at = np.sort(log_prices[sold == 1])
        # Where nothing was tried for a long way above the dearest sale, they reach half of it.
        untried = log_prices[log_prices > sold_at[-1]].min(initial=0) - sold_at[-1]
        highest = sold_at[-1] + max(HEADROOM, untried / 2)
        earned = np.cumsum(np.exp(sold_at))
        count = self.candidates // 2
        typical = np.interp((np.arange(count) + 0.5) / count, earned / earned[-1], sold_at)
        even = np.linspace(typical[0] - FOOTROOM, highest, count)
        return np.unique(np.minimum(np.concatenate([typical, even]), 0))

    def _best(self, X: Array, candidates: Array) -> Array:
        blocks = np.array_split(X, min(len(X), len(X) * len(candidates) // CELLS + 1))
        prices = np.exp(candidates)
        best = [(prices * self._chances(block, candidates)).argmax(axis=1) for block in blocks]
        return candidates[np.concatenate(best)]

    def _state(self) -> State:
        return super()._state() | {"log": self._log.values}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._log.append(state["log"])
