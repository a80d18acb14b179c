"""Demand learnt from a stream of outcomes: when it is refitted, and how its level is followed."""

from collections.abc import Collection
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from pricelearn.core.arrays import Array, Rows
from pricelearn.demand.fit import refit
from pricelearn.demand.history import (
    MOST_ROWS,
    Column,
    as_rows,
    closed_since,
    closed_so_far,
    features,
    is_sorted,
    outcomes_are_sorted,
    reported_apart,
    survivors,
)
from pricelearn.demand.level import Level
from pricelearn.demand.likelihood import Offers
from pricelearn.demand.model import Belief, Demand

FIRST_FIT = 20
# A fit to fewer sales than this says too little to price by, or to start the next fit from.
FIRST_SALES = 4
# Refit when the outcomes have grown by this factor: often while refits are cheap.
EARLY_GROWTH, LATE_GROWTH, LATE_FROM = 1.2, 1.3, 4000
# The level is followed from this many outcomes on, so many at a time.
FOLLOW_FROM, STRIDE = 200, 10
# An early model's errors pass for drift, so its levels are estimated anew by each of these fits.
REVISE_BELOW = 3000
# A refit only improves on the one before, so a sample grows by at most this factor.
LEAP = 1.5
# A whole log is first fitted on a sample with this many of its rarer outcome, which grows by this
# factor. All of it is then fitted until a pass gains less than this log-likelihood, or this share.
FIRST_OF_EACH, LOG_LEAP = 200, 2.0
MOST_PASSES, SETTLED_LOSS, SETTLED_SHARE = 8, 1.0, 0.003

_threads = cache(ThreadpoolController)


class Learner:
    def __init__(self, n_features: int, without: Collection[str], rng: np.random.Generator) -> None:
        self._without, self._rng = without, rng
        self.history = Rows(n_features + len(Column))
        self.demand: Demand | None = None
        self.level = Level.steady()
        self.fitted_rows = 0
        self.closed = False  # whether an outage is going on
        self._last_belief: tuple[Demand, bytes, Belief] | None = None

    @property
    def is_ready(self) -> bool:
        return self.demand is not None and self.demand.sales >= FIRST_SALES

    def belief(self, X: Array) -> Belief:
        """What is held of these customers now, for prices that are divided by the level."""
        assert self.demand is not None
        belief = self._steady_belief(X)
        stretch = np.maximum(1 + self.demand.scale.power * belief.means, 0)
        return belief._replace(doubt=np.hypot(belief.doubt, stretch * self.level.doubt))

    def learn(self, X: Array, prices: Array, sold: Array, keep_all: bool = False) -> None:
        """Take in outcomes, oldest first. `keep_all` is for the first ones, and spares them all."""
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
            self._date(part, follow=not apart)
            self.history.append(part)
            if self._refit_is_due():
                self._refit()
        # A whole log deserves a fit to its last row.
        if max(FIRST_FIT, self.fitted_rows + 1) <= len(self.history) <= 2 * len(rows):
            self._refit()
        if keep_all and len(kept) < len(X):
            whole = as_rows(X, prices, sold)
            for column in (Column.LEVEL, Column.APPETITE):
                whole[:, column] = np.interp(range(len(X)), kept, self.history.values[:, column])
            self.history.replace(whole)

    def learn_at_once(self, X: Array, prices: Array, sold: Array) -> None:
        """Take in a whole log whose order means nothing. Any `demand` is the starting point."""
        rows = self._rng.permutation(as_rows(X, prices, sold))
        self.history.replace(rows)
        # A fit to a handful of sales can flatten the curve so far that no later fit steepens it.
        rarer_share = max(min(sold.mean(), 1 - sold.mean()), 1 / len(rows))
        count = len(rows) if self.demand else int(FIRST_OF_EACH / rarer_share)
        while LEAP * count < len(rows):
            self._fit(rows[:count])
            count = int(LOG_LEAP * count)
        # Each fit takes only a few steps. Where sales are rare, it takes many to reach the top.
        loss = np.inf
        for _ in range(MOST_PASSES):
            self._fit(rows)
            loss, last_loss = self._loss(X, prices, sold), loss
            if last_loss - loss < max(SETTLED_LOSS, SETTLED_SHARE * loss):
                break

    def _loss(self, X: Array, prices: Array, sold: Array) -> float:
        assert self.demand is not None
        chances = self.demand.chances(self.demand.belief(X), prices[:, None])[:, 0]
        return float(-np.log(np.abs(1 - sold - chances) + 1e-9).sum())

    def _steady_belief(self, X: Array) -> Belief:
        """The last one is kept, since the customers who were just priced usually come back next."""
        assert self.demand is not None
        if len(X) > STRIDE:
            return self.demand.belief(X)
        last, customers = self._last_belief, X.tobytes()
        if last is None or last[0] is not self.demand or last[1] != customers:
            last = self._last_belief = self.demand, customers, self.demand.belief(X)
        return last[2]

    def _lost_to_outage(self, part: Array) -> bool:
        """Refusals while nobody could buy say nothing of valuations, so all of them are dropped."""
        rows = self.history.values
        if part[:, Column.SOLD].any():
            self.closed = False
            if not self.is_ready and closed_so_far(rows):
                self.history.replace(rows[:0])
                self.demand, self.level, self.fitted_rows = None, Level.steady(), 0
        elif not self.closed and (start := closed_since(rows)):
            self.closed, self.level = True, Level.steady(rows[start - 1, Column.LEVEL])
            self.history.replace(rows[:start])
            if self.fitted_rows > start:
                self._refit()
        return self.closed

    def _date(self, rows: Array, follow: bool = True) -> None:
        """Write into the rows the level that they met, and move it by their outcomes."""
        rows[:, Column.LEVEL :] = self.level.value, self.level.appetite
        if not follow or self.fitted_rows < FOLLOW_FROM or "drift" in self._without:
            return
        assert self.demand is not None
        belief = self._steady_belief(features(rows))
        for start in range(0, len(rows), STRIDE):
            part = slice(start, start + STRIDE)
            rows[part, Column.LEVEL :] = self.level.value, self.level.appetite
            prices, sold = rows[part, Column.PRICE], rows[part, Column.SOLD]
            self.level = self.level.after(self.demand, belief.of(part), prices, sold)

    def _refit_is_due(self) -> bool:
        count = len(self.history)
        if count < FIRST_FIT:
            return False
        if not self.is_ready and self.history.values[:, Column.SOLD].sum() >= FIRST_SALES:
            return True
        growth = EARLY_GROWTH if count < LATE_FROM else LATE_GROWTH
        return count >= growth * self.fitted_rows or count > MOST_ROWS

    def _refit(self) -> None:
        rows = self.history.values[survivors(len(self.history), self._rng)]
        self.history.replace(rows)
        if self.demand and self.fitted_rows - self.demand.sales < FIRST_SALES:
            # A fit to nothing but sales is a worse start than none.
            self.demand, self.fitted_rows = None, 0
        while (count := max(2 * FIRST_FIT, int(LEAP * self.fitted_rows))) < len(rows):
            self._fit(rows[np.sort(self._rng.choice(len(rows), count, replace=False))])
        self._fit(rows)
        if len(rows) < REVISE_BELOW and not outcomes_are_sorted(rows):
            self.level = Level.steady()
            self._date(self.history.values)

    def _fit(self, rows: Array) -> None:
        prices = rows[:, Column.PRICE] / rows[:, Column.LEVEL]
        # More interest than was expected is left for the fit to take up.
        appetite = np.minimum(rows[:, Column.APPETITE], 1)
        offers = Offers(features(rows), prices, rows[:, Column.SOLD], appetite)
        # One thread is faster at this size, and gives the same prices on any number of cores.
        with _threads().limit(limits=1, user_api="blas"):
            previous = self.demand if self.is_ready else None
            self.demand = refit(offers, previous, self._without, self._rng)
        self.fitted_rows = len(rows)
