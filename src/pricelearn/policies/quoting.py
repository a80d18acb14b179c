"""From a model of demand to prices: the candidates, and their chances of being drawn."""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.demand.model import Belief, Demand
from pricelearn.pricing.limits import Limits
from pricelearn.pricing.menu import Menu

CANDIDATES = np.linspace(0, 1, 160)
# Candidates span this many standard units of noise and doubt on each side of the mean.
REACH = 6.0
# A price that loses the share g of mean revenue is drawn with weight (1 + GREED sqrt(n o) g)^-2,
# after n outcomes and at odds o of a sale: where sales are rare, an outcome teaches less.
GREED = 2.5
SALE_LIMITS = (0.02, 0.9)


def menu(demand: Demand, belief: Belief, level: float, limits: Limits) -> tuple[Menu, Array]:
    """And its prices on the model's scale."""
    if limits.ladder is not None:
        prices = np.tile(limits.ladder, (len(limits.low), 1))
        values = demand.scale(prices / level)
    else:
        ends = np.array([limits.low, limits.high])
        scaled_ends = demand.scale(ends / level)
        values = _candidates(belief.means, REACH * demand.spread(belief), scaled_ends)
        prices = level * demand.scale.prices(values)
        _hold_to_limits(prices, ends, values, scaled_ends)
    return Menu.of(prices, demand.chances_on_scale(belief, values), limits), values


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


def exploring_weights(offered: Menu, limits: Limits, revenue: float, outcomes: int) -> Array:
    """Weights that fall with what a price loses, measured against the mean `revenue` so far."""
    prices, chances, margins = offered
    costs = np.ascontiguousarray(limits.cost)
    gaps = _weighted_losses(prices, chances, margins, costs, revenue, outcomes)
    weights = 1 / np.square(1 + gaps)
    if limits.ladder is not None and len(limits.ladder) > 1:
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
