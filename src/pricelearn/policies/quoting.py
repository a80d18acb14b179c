"""From a model of demand to prices: the limits, the candidates and their chances of being drawn."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.demand.model import Belief, Demand

CANDIDATES = np.linspace(0, 1, 160)
# Candidates span this many standard units of noise and doubt on each side of the mean.
REACH = 6.0
# A price that loses the share g of mean revenue is drawn with weight (1 + GREED sqrt(n o) g)^-2,
# after n outcomes and at odds o of a sale: where sales are rare, an outcome teaches less.
GREED = 2.5
SALE_LIMITS = (0.02, 0.9)


class Terms(NamedTuple):
    """The prices that each customer may be quoted, and what a sale to them costs."""

    low: Array
    high: Array
    cost: Array
    ladder: Array | None

    def of(self, rows: slice | Array) -> "Terms":
        return Terms(self.low[rows], self.high[rows], self.cost[rows], self.ladder)

    def allows(self, prices: Array) -> Array:
        return (self.low[:, None] <= prices) & (prices <= self.high[:, None])

    def checked(self) -> "Terms":
        """These terms with the cost as a floor too, unless they leave some customer no price."""
        for name, floor in (("price_floor", self.low), ("cost", self.cost)):
            if (floor > self.high).any():
                row = (floor > self.high).argmax()
                raise InputError(
                    f"{name} ({floor[row]:g}) exceeds price_cap or price_max "
                    f"({self.high[row]:g}) in row {row}"
                )
        if (self.cost < 0).any():
            raise InputError(f"cost must not be negative, but row {(self.cost < 0).argmax()} is")
        terms = self._replace(low=np.maximum(self.low, self.cost))
        if self.ladder is not None and not (served := terms.allows(self.ladder).any(axis=1)).all():
            row = served.argmin()
            raise InputError(
                f"price_ladder has no price from {terms.low[row]:g} to {self.high[row]:g}, "
                f"which the floor, the cost and the cap leave for row {row}"
            )
        return terms


class Menu(NamedTuple):
    """A row of prices for each customer, with their chances of a sale and expected margins."""

    prices: Array
    chances: Array
    margins: Array


def menu(demand: Demand, belief: Belief, level: float, terms: Terms) -> Menu:
    if terms.ladder is None:
        reach = REACH * demand.spread(belief)
        low, high = demand.scale(terms.low / level), demand.scale(terms.high / level)
        first = np.clip(np.minimum(belief.means, high) - reach, low, high)
        last = np.clip(np.maximum(belief.means, low) + reach, low, high)
        prices = level * demand.scale.prices(first[:, None] + (last - first)[:, None] * CANDIDATES)
        prices = np.clip(prices, terms.low[:, None], terms.high[:, None])
        # The round trip through the scale would leave a binding limit a few digits off.
        prices[:, 0] = np.where(first == low, terms.low, prices[:, 0])
        prices[:, -1] = np.where(last == high, terms.high, prices[:, -1])
    else:
        prices = np.tile(terms.ladder, (len(terms.low), 1))
    chances = demand.chances(belief, prices / level)
    margins = (prices - terms.cost[:, None]) * chances
    return Menu(prices, chances, np.where(terms.allows(prices), margins, -np.inf))


def exploring_weights(offered: Menu, terms: Terms, revenue: float, outcomes: int) -> Array:
    """Weights that fall with what a price loses, measured against the mean `revenue` so far."""
    best = offered.margins.argmax(axis=1)[:, None]
    price, chance, margin = (np.take_along_axis(part, best, axis=1) for part in offered)
    chance = np.clip(chance, *SALE_LIMITS)
    kept = np.maximum(1 - terms.cost[:, None] / np.maximum(price, 1e-300), 0.05)
    greed = GREED * np.sqrt(outcomes * chance / (1 - chance)) / (revenue * kept)
    gaps = greed * (margin - offered.margins)
    weights = (1 + gaps) ** -2
    if terms.ladder is not None and len(terms.ladder) > 1:
        # Rungs lie far apart, so the second best is given what the prices between would have had.
        second = np.nan_to_num(np.partition(gaps, 1, axis=1)[:, [1]], posinf=0)
        weights *= np.where(gaps > 0, np.maximum(second, 1), 1)
    return weights


def draw(prices: Array, weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A price from each row, and the chance that it had."""
    totals, rows = np.cumsum(weights, axis=1), np.arange(len(weights))
    chosen = (totals <= rng.random((len(rows), 1)) * totals[:, -1:]).sum(axis=1)
    return prices[rows, chosen], weights[rows, chosen] / totals[:, -1]
