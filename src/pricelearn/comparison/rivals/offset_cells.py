"""Luo, Sun and Liu's bandit over offsets from a linear mean, which two of their policies use."""

from math import log, sqrt
from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array

RIDGE = 0.1


class Cells(NamedTuple):
    """Evenly spaced offsets. The other arrays are sums over each one's offers, changed in place."""

    offsets: Array
    offered: Array  # of the squared price
    answered: Array  # the same, for offers whose outcome is known
    earned: Array  # of what the sales were credited with

    def prices(self, means: Array, top: float, radius: float) -> Array:
        """For each customer, the price whose upper bound on revenue is the highest."""
        demand = self.earned / (RIDGE + self.answered)
        candidates = means[:, None] + self.offsets
        allowed = candidates * ((candidates > 0) & (candidates < top))
        prices = np.full(len(means), top / 2)
        # Offers still unanswered narrow the bonus too, so that a batch spreads over cells.
        bounds = demand + np.where(self.offered > 0, radius / np.sqrt(RIDGE + self.offered), 1e9)
        for row, options in enumerate(allowed):
            cell = (options * bounds).argmax()
            if options[cell] > 0:
                prices[row] = options[cell]
                self.offered[cell] += prices[row] ** 2
                bounds[cell] = demand[cell] + radius / sqrt(RIDGE + self.offered[cell])
        return prices

    def radius(self, elapsed: int, periods: int, top: float, confidence: float) -> float:
        """The factor in the bonus, so far into an episode of so many periods."""
        count = len(self.offsets)
        growth = count * log(1 + elapsed * top**2 / (RIDGE * count))
        radius = max(1, sqrt(RIDGE * count) / top + sqrt(2 * log(periods) + growth))
        return radius * sqrt(confidence)

    def record(self, means: Array, prices: Array, credits: Array) -> None:
        width = self.offsets[1] - self.offsets[0]
        cells = np.rint((prices - means - self.offsets[0]) / width)
        inside = (cells >= 0) & (cells < len(self.offsets))
        np.add.at(self.answered, cells[inside].astype(int), prices[inside] ** 2)
        np.add.at(self.earned, cells[inside].astype(int), credits[inside])


def middles(low: float, high: float, count: int) -> Array:
    edges = np.linspace(low, high, count + 1)
    return (edges[1:] + edges[:-1]) / 2
