"""Demand learnt from a stream of outcomes: when it is refitted, and how its level is followed."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pricelearn.core.arrays import Array, Rows
from pricelearn.selling.demand.ensemble import EARLY, FLEXIBLE_FROM, Blend, Ensemble
from pricelearn.selling.demand.history import (
    MOST_ROWS,
    Column,
    Takings,
    as_offers,
    as_rows,
    closed_since,
    closed_so_far,
    features,
    has_drifted,
    survivors,
    up_to_last_sales,
)
from pricelearn.selling.demand.level import Level
from pricelearn.selling.demand.likelihood import Offers
from pricelearn.selling.demand.order import (
    Order,
    is_perverse,
    is_sorted,
    opens_with_sales,
    outcomes_are_sorted,
    reported_apart,
)
from pricelearn.selling.demand.structural import LEAP

# The first fit waits for this many outcomes, and this many sales.
FIRST_FIT, FIRST_SALES = 10, 3
# Refit when the outcomes have grown by this factor: often while refits are cheap.
FIRST_GROWTH, EARLY_GROWTH, LATE_GROWTH, LATE_FROM = 1.1, 1.2, 1.35, 4000
# Also refit when the interest factor was above the first of these at the last fit, and is now below
# the second. What looks like lost interest may be the models' error at prices that are new to them.
NORMAL_INTEREST, LOW_INTEREST = 0.9, 0.8
# The level is followed from this many outcomes on, so many at a time.
FOLLOW_FROM, STRIDE = 200, 10
# Those of segments are followed from this many on.
SEGMENTS_FROM = 1000
# An early model's errors pass for drift, so its levels are estimated anew by each of these fits,
# unless they have changed by less than this share.
REVISE_BELOW, STILL = 3000, 0.02
# Sales have stalled if so many rows had this share of their usual sales, less this number.
STALL_ROWS, STALL_SHARE, STALL_SALES = 100, 0.5, 8
# The structural model is never left alone with fewer outcomes than this for each feature.
ROWS_PER_FEATURE = 50


class Learner:
    def __init__(
        self, n_features: int, price_max: float, without: Collection[str], rng: np.random.Generator
    ) -> None:
        self.price_max, self._without, self._rng = price_max, without, rng
        self.history = Rows(n_features + len(Column))
        self.ensemble: Ensemble | None = None
        self.takings = Takings(0, 0, 0, 0)
        self.level = Level.steady()
        self.closed = False  # whether an outage is going on
        self.has_late_refusals = False  # to offers that were made elsewhere
        self._last_curves: tuple[Ensemble, bytes, Blend] | None = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_last_curves": None}

    @property
    def fitted_rows(self) -> int:
        return self.ensemble.outcomes if self.ensemble else 0

    @property
    def is_ready(self) -> bool:
        return self.ensemble is not None and self.ensemble.sales >= FIRST_SALES

    @property
    def _follows_level(self) -> bool:
        is_off = self.has_late_refusals or "drift" in self._without
        return self.fitted_rows >= FOLLOW_FROM and not is_off

    def curves(self, X: Array) -> Blend:
        """For prices that are divided by the level."""
        assert self.ensemble is not None
        if len(X) > STRIDE:
            return self.ensemble.curves(X)
        # The customers who were just priced usually come back next.
        last, customers = self._last_curves, X.tobytes()
        if last is None or last[0] is not self.ensemble or last[1] != customers:
            last = self._last_curves = self.ensemble, customers, self.ensemble.curves(X)
        return last[2]

    def learn(
        self,
        X: Array,
        prices: Array,
        sold: Array,
        keep_all: bool = False,
        order: Order = Order.KEPT,
    ) -> None:
        """Take in outcomes, oldest first. `keep_all` is for the first ones, and spares them all."""
        self.has_late_refusals &= order is Order.UNKNOWN
        kept = survivors(len(X), self._rng)
        rows = as_rows(X[kept], prices[kept], sold[kept])
        if is_sorted(rows):
            self._rng.shuffle(rows)
        apart = reported_apart(self.history.values[:, Column.SOLD], sold)
        stride = max(1, len(rows)) if apart else STRIDE
        for start in range(0, len(rows), stride):
            part = rows[start : start + stride]
            if not (keep_all or "drift" in self._without) and self._lost_to_outage(part):
                continue
            if not keep_all and not len(part := self._from_open_segments(part)):
                continue
            self._date(part, follow=order is not Order.UPSET and not apart)
            self.history.append(part)
            if self._refit_is_due():
                if order is Order.UNKNOWN and self._follows_level:
                    self._look_for_late_refusals()
                self._refit()
        # A whole log deserves a fit to its last row.
        if max(FIRST_FIT, self.fitted_rows + 1) <= len(self.history) <= 2 * len(rows):
            self._refit()
        if keep_all and len(kept) < len(X):
            whole = as_rows(X, prices, sold)
            whole[kept, Column.SEGMENTS_LEVEL] = self.history.values[:, Column.SEGMENTS_LEVEL]
            for column in (Column.LEVEL, Column.INTEREST_FACTOR):
                whole[:, column] = np.interp(range(len(X)), kept, self.history.values[:, column])
            self.history.replace(whole)

    def _refit(self) -> None:
        self._keep(survivors(len(self.history), self._rng))
        rows = self.history.values
        offers = as_offers(rows)
        if len(rows) > LEAP * max(self.fitted_rows, FLEXIBLE_FROM):
            # So many at once are taken in growing parts, each of which tests the fit before it.
            offers, self.ensemble = offers.take(self._rng.permutation(len(rows))), None
        while (count := max(FLEXIBLE_FROM, int(LEAP * self.fitted_rows))) * 1.1 < len(rows):
            self._fit(offers.take(slice(count)), self._without)
        self._fit(offers, self._unused(rows))
        self.takings = Takings.of(offers)
        shared = rows[:, [Column.LEVEL, Column.INTEREST_FACTOR]]
        has_moved = np.ptp(np.log(shared), axis=0).max() > STILL
        revises = len(rows) < REVISE_BELOW and has_moved and not outcomes_are_sorted(rows)
        if revises:
            self.level = Level.steady()
        if self._follows_level and len(rows) >= SEGMENTS_FROM:
            self.level = self.level.with_segments_of(features(rows))
        if revises:
            self._date(self.history.values)

    def _fit(self, offers: Offers, without: Collection[str]) -> None:
        self.ensemble = Ensemble.refitted(self.ensemble, offers, without, self._rng, self.price_max)

    def _look_for_late_refusals(self) -> None:
        """They pass for drift, so every level that was estimated from them is dropped."""
        rows = self.history.values

        def held(part: Array) -> tuple[Array, Array]:
            X, prices, sold, _ = as_offers(part)
            return self.curves(X)(prices[:, None])[:, 0], sold

        is_young = self.fitted_rows < 2 * FOLLOW_FROM
        if is_perverse(*held(rows[self.fitted_rows :])) or (
            is_young and opens_with_sales(*held(rows))
        ):
            self.has_late_refusals, self.level = True, Level.steady()
            rows[:, Column.LEVEL :] = 1

    def _unused(self, rows: Array) -> Collection[str]:
        """While the level moves, the models cannot be compared, and the structural one is used.

        The level follows whichever is trusted, and its errors favour the flatter curves.
        """
        is_enough = len(rows) > max(EARLY, ROWS_PER_FEATURE * features(rows).shape[1])
        if is_enough and has_drifted(rows) and "structural" not in self._without:
            return [*self._without, "sparse", "bending"]
        return self._without

    def _lost_to_outage(self, part: Array) -> bool:
        """Refusals while nobody could buy say nothing of valuations, so all of them are dropped."""
        rows = self.history.values
        if part[:, Column.SOLD].any():
            self.closed = False
            if not self.is_ready and closed_so_far(rows):
                self.history.replace(rows[:0])
                self.ensemble, self.level = None, Level.steady()
        elif not self.closed and (start := closed_since(rows)):
            self.closed = True
            self.level = Level.steady(rows[start - 1, Column.LEVEL], self.level.by_segment)
            self.history.replace(rows[:start])
            if self.fitted_rows > start:
                self.ensemble = None
                self._refit()
        return self.closed

    def _from_open_segments(self, part: Array) -> Array:
        """The same for an outage in one segment, which lasts until that has a sale."""
        levels = self.level.by_segment
        if not levels.segments:
            return part
        if (closing := levels.cannot_buy(self.takings.sale_rate)).any():
            levels = levels.closed(closing)
            members = levels.segments.members(features(self.history.values))
            self._keep(up_to_last_sales(self.history.values, members[:, closing]))
        if not levels.is_closed.any():
            return part
        members = levels.segments.members(features(part))
        levels = levels.opened(part[:, Column.SOLD] @ members > 0)
        self.level = replace(self.level, by_segment=levels)
        return part[~members[:, levels.is_closed].any(axis=1)]

    def _keep(self, rows: Array) -> None:
        """These are places in the history."""
        if self.ensemble:
            seen = int(rows.searchsorted(self.fitted_rows))
            self.ensemble = replace(self.ensemble, outcomes=seen)
        self.history.replace(self.history.values[rows])

    def _date(self, rows: Array, follow: bool = True) -> None:
        """Write into the rows the level that they met, and move it by their outcomes."""
        if not (follow and self._follows_level):
            self._write_level(rows)
            return
        # A floor can hold every price far above a fallen level, and then no offer may be ignored.
        usual_rate = 0 if self._has_stalled() else self.takings.sale_rate
        for start in range(0, len(rows), STRIDE):
            part = rows[start : start + STRIDE]
            self._write_level(part)
            X, sold = features(part), part[:, Column.SOLD]
            prices = part[:, Column.PRICE] / part[:, Column.SEGMENTS_LEVEL]
            self.level = self.level.after(self.curves(X), X, prices, sold, usual_rate)

    def _write_level(self, rows: Array) -> None:
        rows[:, Column.LEVEL] = self.level.value
        rows[:, Column.INTEREST_FACTOR] = self.level.interest_factor
        rows[:, Column.SEGMENTS_LEVEL] = self.level.by_segment.of(features(rows))

    def _has_stalled(self) -> bool:
        """Whether the latest offers sold far less often than offers used to."""
        sales = self.history.values[-STALL_ROWS:, Column.SOLD].sum()
        return bool(sales + STALL_SALES < STALL_SHARE * STALL_ROWS * self.takings.sale_rate)

    def _refit_is_due(self) -> bool:
        rows, fitted = self.history.values, self.fitted_rows
        if len(rows) < FIRST_FIT:
            return False
        if not self.is_ready and as_offers(rows).sales >= FIRST_SALES:
            return True
        is_low = self.level.interest_factor < LOW_INTEREST
        if is_low and rows[fitted - 1, Column.INTEREST_FACTOR] > NORMAL_INTEREST:
            return len(rows) > 1.01 * fitted
        growth = EARLY_GROWTH if len(rows) < LATE_FROM else LATE_GROWTH
        if len(rows) <= FLEXIBLE_FROM:
            growth = FIRST_GROWTH
        return len(rows) >= growth * fitted or len(rows) > MOST_ROWS
