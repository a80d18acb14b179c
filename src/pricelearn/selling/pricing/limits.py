"""The prices that each customer may be quoted, and what a sale to them costs."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError

# One number for all customers, or one for each.
Amount = Array | float


class Limits(NamedTuple):
    low: Array  # the highest floor, or the cost
    high: Array
    cost: Array
    ladder: Array | None

    @classmethod
    def of(
        cls,
        rows: int,
        floors: Sequence[Amount],
        caps: Sequence[Amount],
        cost: Amount,
        ladder: Sequence[float] | None,
    ) -> "Limits":
        """Limits that hold for everyone must leave a price. Those of single rows need not."""
        rungs = None if ladder is None else np.unique(ladder)

        def tightest(count: int, floors: list[Amount], caps: list[Amount], cost: Amount) -> Limits:
            costs = np.full(count, cost, float)
            low = reduce(np.maximum, floors, costs)
            return cls(low, reduce(np.minimum, caps, np.full(count, np.inf)), costs, rungs)

        shared = [[amount for amount in own if not np.ndim(amount)] for own in (floors, caps)]
        for_everyone = tightest(1, shared[0], shared[1], 0 if np.ndim(cost) else cost)
        if for_everyone.leave_no_price()[0]:
            raise InputError(for_everyone.conflict(0))
        return tightest(rows, list(floors), list(caps), cost)

    def take(self, rows: slice | Array) -> "Limits":
        return Limits(self.low[rows], self.high[rows], self.cost[rows], self.ladder)

    def allow(self, prices: Array) -> Array:
        return (self.low[:, None] <= prices) & (prices <= self.high[:, None])

    def leave_no_price(self) -> Array:
        if self.ladder is None:
            return self.low > self.high
        return np.count_nonzero(self.allow(self.ladder), axis=1) == 0

    def conflict(self, row: int, cap: str = "price_cap") -> str:
        """Why a row has no price."""
        low, high = self.low[row], self.high[row]
        if low <= high:
            return (
                f"price_ladder has no price from {low:g} to {high:g}, which cost and limits allow"
            )
        name = "cost" if low == self.cost[row] else "price_floor"
        return f"{name} ({low:g}) exceeds {cap} ({high:g})"

    def loosened(self) -> "Limits":
        """A row that has no price is allowed the top one, so that all can be worked on alike."""
        top = self.high
        if self.ladder is not None:
            top = self.ladder[np.maximum(self.ladder.searchsorted(top, "right") - 1, 0)]
        low, cost = np.minimum(self.low, top), np.minimum(self.cost, top)
        return Limits(low, np.maximum(self.high, top), cost, self.ladder)

    def rungs_near(self, low: Array, high: Array, fewest: int = 1) -> Array:
        """Each row's allowed rungs from `low` to `high`, and at least the `fewest` nearest."""
        assert self.ladder is not None
        distances = np.abs(self.ladder - np.clip(self.ladder, low[:, None], high[:, None]))
        distances[~self.allow(self.ladder)] = np.inf
        furthest = np.sort(distances, axis=1)[:, :fewest].max(axis=1, keepdims=True)
        return np.isfinite(distances) & (distances <= furthest)
