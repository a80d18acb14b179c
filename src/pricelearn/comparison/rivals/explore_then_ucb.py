"""Explore-then-UCB of Luo, Sun and Liu: a linear mean, then a bandit over offsets from it."""

from math import ceil, log, sqrt

import numpy as np
from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.core.settings import Settings
from pricelearn.paper.estimators.linear import LinearMean
from pricelearn.paper.policies.phased import PhasedPolicy
from pricelearn.paper.policies.schedule import Phase, Schedule

RIDGE = 0.1


class UCBSettings(Settings):
    first_episode: int = Field(8192, ge=2)
    exploration_factor: float = Field(1.0, gt=0)
    cell_factor: float = Field(4.0, gt=0)
    confidence: float = Field(0.002, gt=0)


class ExploreThenUCBPolicy(PhasedPolicy):
    name = "explore-then-ucb"
    settings: UCBSettings
    stored = ("episode", "line", "offsets", "offered", "answered", "earned")

    def _start(self) -> None:
        super()._start()
        self._schedule = Schedule(
            first_episode=self.settings.first_episode,
            exploration_exponent=2 / 3,
            exploration_factor=self.settings.exploration_factor,
        )
        self._episode = -1
        self._line = self._offsets = self._offered = self._answered = self._earned = np.empty(0)

    def _phase(self) -> Phase:
        return self._schedule.phase(self._period, self._width)

    def batch_size(self) -> int:
        phase = self._phase()
        return phase.remaining if phase.exploring else min(10, phase.remaining)

    def _means(self, X: Array) -> Array:
        return self._line[0] + np.vecdot(X, self._line[1:])

    def _exploit(self, X: Array) -> Array:
        phase = self._phase()
        length, exploring = self._schedule.lengths(phase.episode, self._width)
        periods = length - exploring
        if phase.episode != self._episode and not self._open_cells(phase.episode, periods):
            return self._uniform_prices(len(X))
        cells, top = len(self._offsets), self.price_max
        growth = cells * log(1 + (periods - phase.remaining) * top**2 / (RIDGE * cells))
        radius = max(1, sqrt(RIDGE * cells) / top + sqrt(2 * log(periods) + growth))
        radius *= sqrt(self.settings.confidence)
        demand = self._earned / (RIDGE + self._answered)
        candidates = self._means(X)[:, None] + self._offsets
        allowed = candidates * ((candidates > 0) & (candidates < top))
        prices = np.full(len(X), top / 2)
        for row, options in enumerate(allowed):
            # Offers still unanswered narrow the bonus too, so that a batch spreads over cells.
            bonus = np.where(self._offered > 0, radius / np.sqrt(RIDGE + self._offered), 1e9)
            cell = (options * (demand + bonus)).argmax()
            if options[cell] > 0:
                prices[row] = options[cell]
                self._offered[cell] += prices[row] ** 2
        return prices

    def _open_cells(self, episode: int, periods: int) -> bool:
        record = self._explored
        known = ~np.isnan(record.sold)
        latest = known & (record.tags == episode)
        rows = latest if 2 * latest.sum() >= (record.tags == episode).sum() else known
        if not rows.any():
            return False
        fit = LinearMean().fit(record.X[rows], self.price_max * record.sold[rows])
        self._line = np.append(fit.level - fit.centre @ fit.slopes, fit.slopes)
        means = self._means(record.X[rows])
        cells = max(2, ceil(self.settings.cell_factor * periods ** (1 / 6)))
        edges = np.linspace(-means.max(), self.price_max - means.min(), cells + 1)
        self._offsets = (edges[1:] + edges[:-1]) / 2
        self._offered, self._answered, self._earned = np.zeros((3, cells))
        self._episode = episode
        return True

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        greedy = ~self._answer(X, prices, sold)
        if self._episode < 0 or not greedy.any():
            return
        width = self._offsets[1] - self._offsets[0]
        cells = np.rint((prices - self._means(X) - self._offsets[0]) / width)
        greedy &= (cells >= 0) & (cells < len(self._offsets))
        cells, weights = cells[greedy].astype(int), prices[greedy] ** 2
        np.add.at(self._answered, cells, weights)
        np.add.at(self._earned, cells, weights * sold[greedy])
