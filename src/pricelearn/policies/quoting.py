"""From a model of demand to prices: the limits, the candidates and their chances of being drawn."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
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
    values: Array  # the prices on the model's scale


def menu(demand: Demand, belief: Belief, level: float, terms: Terms) -> Menu:
    if terms.ladder is not None:
        prices = np.tile(terms.ladder, (len(terms.low), 1))
        values = demand.scale(prices / level)
        chances = demand.chances_on_scale(belief, values)
        margins = (prices - terms.cost[:, None]) * chances
        return Menu(prices, chances, np.where(terms.allows(prices), margins, -np.inf), values)
    limits = np.array([terms.low, terms.high])
    scaled_limits = demand.scale(limits / level)
    values = _candidates(belief.means, REACH * demand.spread(belief), scaled_limits)
    prices = level * demand.scale.prices(values)
    _hold_to_limits(prices, limits, values, scaled_limits)
    chances = demand.chances_on_scale(belief, values)
    return Menu(prices, chances, (prices - terms.cost[:, None]) * chances, values)


@compiled
def _candidates(means: Array, reach: Array, limits: Array) -> Array:
    """Evenly spaced values around each mean, within its limits. All are on the model's scale."""
    values = np.empty((len(means), len(CANDIDATES)))
    for row in range(len(means)):
        low, high = limits[0, row], limits[1, row]
        first = max(min(means[row], high) - reach[row], low)
        last = min(max(means[row], low) + reach[row], high)
        for column in range(len(CANDIDATES)):
            values[row, column] = first + (last - first) * CANDIDATES[column]
        values[row, -1] = last
    return values


@compiled
def _hold_to_limits(prices: Array, limits: Array, values: Array, scaled_limits: Array) -> None:
    """The round trip through the scale would leave a binding limit a few digits off."""
    for row in range(len(prices)):
        low, high = limits[0, row], limits[1, row]
        for column in range(prices.shape[1]):
            prices[row, column] = min(max(prices[row, column], low), high)
        if values[row, 0] == scaled_limits[0, row]:
            prices[row, 0] = low
        if values[row, -1] == scaled_limits[1, row]:
            prices[row, -1] = high


def exploring_weights(offered: Menu, terms: Terms, revenue: float, outcomes: int) -> Array:
    """Weights that fall with what a price loses, measured against the mean `revenue` so far."""
    prices, chances, margins, _ = offered
    costs = np.ascontiguousarray(terms.cost)
    gaps = _weighted_losses(prices, chances, margins, costs, revenue, outcomes)
    weights = 1 / np.square(1 + gaps)
    if terms.ladder is not None and len(terms.ladder) > 1:
        # Rungs lie far apart, so the second best is given what the prices between would have had.
        second = np.nan_to_num(np.partition(gaps, 1, axis=1)[:, [1]], posinf=0)
        weights *= np.where(gaps > 0, np.maximum(second, 1), 1)
    return weights


@compiled
def _weighted_losses(
    prices: Array, chances: Array, margins: Array, costs: Array, revenue: float, outcomes: int
) -> Array:
    losses = np.empty(margins.shape)
    for row in range(len(margins)):
        best = 0
        for column in range(margins.shape[1]):
            if margins[row, column] > margins[row, best]:
                best = column
        chance = min(max(chances[row, best], SALE_LIMITS[0]), SALE_LIMITS[1])
        share_kept = max(1 - costs[row] / max(prices[row, best], 1e-300), 0.05)
        greed = GREED * np.sqrt(outcomes * chance / (1 - chance)) / (revenue * share_kept)
        for column in range(margins.shape[1]):
            losses[row, column] = greed * (margins[row, best] - margins[row, column])
    return losses


def draw(prices: Array, weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A price from each row, and the chance that it had."""
    return _draw(prices, weights.astype(float, copy=False), rng.random(len(weights)))


@compiled
def _draw(prices: Array, weights: Array, uniforms: Array) -> tuple[Array, Array]:
    drawn, propensities = np.empty(len(weights)), np.empty(len(weights))
    for row in range(len(weights)):
        total = 0.0
        for column in range(weights.shape[1]):
            total += weights[row, column]
        chosen, passed = 0, weights[row, 0]
        while passed <= uniforms[row] * total and chosen < weights.shape[1] - 1:
            chosen += 1
            passed += weights[row, chosen]
        drawn[row], propensities[row] = prices[row, chosen], weights[row, chosen] / total
    return drawn, propensities
