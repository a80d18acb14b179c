"""The record of a policy's own random offers, to which outcomes are matched as they come."""

from collections import defaultdict

import numpy as np

from pricelearn.core.arrays import Array, Rows
from pricelearn.core.record import State

# An outcome answers an offer to the same context if the prices differ by less than this
# share of the top price, so that a seller may round what the policy quotes.
ROUNDING = 0.01


def _keys(X: Array) -> list[bytes]:
    with np.errstate(over="ignore"):
        rounded = np.ascontiguousarray(X, np.float32) + np.float32(0)
    return rounded.view(f"V{rounded.itemsize * X.shape[1]}").ravel().tolist()


class OfferRecord:
    """Offers with a whole-number tag each. `sold` is NaN until the outcome is known."""

    def __init__(self, n_features: int, price_max: float) -> None:
        self._tolerance = ROUNDING * price_max
        self._rows = Rows(n_features + 3)
        # The unanswered offers to each context, among the first `_indexed` rows.
        self._waiting: dict[bytes, list[int]] = defaultdict(list)
        self._indexed = 0

    @property
    def X(self) -> Array:
        return self._rows.values[:, :-3]

    @property
    def prices(self) -> Array:
        return self._rows.values[:, -3]

    @property
    def sold(self) -> Array:
        return self._rows.values[:, -2]

    @property
    def tags(self) -> Array:
        return self._rows.values[:, -1].astype(int)

    def add(self, X: Array, prices: Array, tag: int) -> None:
        unknown, tags = np.full(len(X), np.nan), np.full(len(X), tag)
        self._rows.append(np.column_stack([X, prices, unknown, tags]))

    def answer(self, X: Array, prices: Array, sold: Array) -> Array:
        """Record the outcomes that belong to waiting offers, and say which those are."""
        if self._are_all_that_wait(X, prices):
            self.sold[self._indexed :] = sold
            self._indexed = len(self._rows)
            return np.ones(len(X), bool)
        self._index_new_offers()
        matched = np.zeros(len(X), bool)
        if not self._waiting:
            return matched
        quoted, outcomes, offers = self.prices, [], []
        for i, (key, price) in enumerate(zip(_keys(X), prices.tolist(), strict=True)):
            if rows := self._waiting.get(key):
                nearest = int(np.abs(quoted[rows] - price).argmin()) if len(rows) > 1 else 0
                if abs(quoted.item(rows[nearest]) - price) <= self._tolerance:
                    outcomes.append(i)
                    offers.append(rows.pop(nearest))
                    if not rows:
                        del self._waiting[key]
        self.sold[offers], matched[outcomes] = sold[outcomes], True
        return matched

    def state(self) -> State:
        return {"offers": self._rows.values}

    def restore(self, state: State) -> None:
        self._rows.append(state["offers"])
        self._index_new_offers()

    def _are_all_that_wait(self, X: Array, prices: Array) -> bool:
        """In their order and unrounded, as in a simulation, so that none must be looked up."""
        new = slice(self._indexed, None)
        is_same = np.array_equal(prices, self.prices[new]) and np.array_equal(X, self.X[new])
        return is_same and not self._waiting

    def _index_new_offers(self) -> None:
        unanswered = self._indexed + np.flatnonzero(np.isnan(self.sold[self._indexed :]))
        for row, key in zip(unanswered.tolist(), _keys(self.X[unanswered]), strict=True):
            self._waiting[key].append(row)
        self._indexed = len(self._rows)
