"""From curves of demand to prices: the candidates, and their chances of being drawn."""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.demand.curves import Curves
from pricelearn.selling.pricing.limits import Limits
from pricelearn.selling.pricing.menu import Menu

# So many candidates are evenly spaced in log price, to these factors beyond the prices that sold.
COARSE, BELOW, ABOVE = 64, 2.0, 2.5
# So many more lie within this many steps of the best of them.
FINE, NEAR = 48, 2
FINE_STEP = 2 * NEAR / (FINE - 1)
# The stretch of prices that each candidate stands for, by the step at which the fine ones start.
_FROM_MIDDLE = np.abs(np.arange(COARSE) - np.arange(COARSE)[:, None] - NEAR)
_WIDTHS = np.hstack(
    [np.clip((_FROM_MIDDLE - NEAR + 1) / 2, 0, 1), np.full((COARSE, FINE), FINE_STEP)]
)
# A price that loses the share g of mean revenue is drawn with weight (1 + g sqrt(n o))^-3, after n
# outcomes and at odds o of a sale: where sales are rare, an outcome teaches less.
SALE_LIMITS = (0.02, 0.9)
# Where nearly everyone buys, the best price is found early and exploring does not repay a short
# run. So n is raised by this many times the squared chance of a sale.
HEAD_START = 450


def menu(curves: Curves, cheapest: Array, dearest: Array, limits: Limits) -> tuple[Menu, Array]:
    """And the stretch of prices that each candidate stands for."""
    if limits.ladder is not None:
        prices = np.tile(limits.ladder, (len(limits.low), 1))
        return Menu.of(prices, curves(prices), limits), limits.allow(prices).astype(float)
    low = np.maximum(limits.low, np.minimum(cheapest, limits.high) / BELOW)
    high = np.minimum(limits.high, np.maximum(dearest, limits.low) * ABOVE)
    prices, sales = np.empty((2, len(low), COARSE + FINE))
    prices[:, :COARSE] = coarse = _grid(low, high, np.zeros(len(low)), 1.0, COARSE)
    sales[:, :COARSE] = curves(coarse)
    margins = (coarse - limits.cost[:, None]) * sales[:, :COARSE]
    starts = np.minimum(np.maximum(margins.argmax(axis=1) - NEAR, 0), COARSE - 1 - 2 * NEAR)
    prices[:, COARSE:] = fine = _grid(low, high, starts.astype(float), FINE_STEP, FINE)
    sales[:, COARSE:] = curves(fine)
    return Menu.of(prices, sales, limits), _WIDTHS[starts]


@compiled
def _grid(low: Array, high: Array, starts: Array, step: float, count: int) -> Array:
    """A row of prices for each customer. `starts` and `step` count the coarse grid's steps."""
    prices = np.empty((len(low), count))
    for row in range(len(low)):
        ratio = ((high[row] + 1e-300) / (low[row] + 1e-300)) ** (1 / (COARSE - 1))
        price, factor = low[row] * ratio ** starts[row], ratio**step
        for column in range(count):
            # A limit that binds is quoted to the digit.
            prices[row, column] = price if price < (1 - 1e-12) * high[row] else high[row]
            price *= factor
    return prices


def exploring_weights(offered: Menu, limits: Limits, revenue: float, outcomes: int) -> Array:
    """Weights that fall with what a price loses, measured against the mean `revenue` so far."""
    gaps = _gaps(*offered, np.ascontiguousarray(limits.cost), revenue, outcomes)
    roots = 1 / (1 + gaps)
    weights = roots * roots * roots
    if limits.ladder is not None and len(limits.ladder) > 1:
        # Rungs lie far apart, so the second best is given what the prices between would have had.
        second = np.nan_to_num(np.partition(gaps, 1, axis=1)[:, [1]], posinf=0)
        weights *= np.where(gaps > 0, np.maximum(second**2 / 2, 1), 1)
    return np.asarray(weights)


@compiled
def _gaps(
    prices: Array, sales: Array, margins: Array, costs: Array, revenue: float, outcomes: int
) -> Array:
    """What each price loses, as g sqrt(n o)."""
    gaps = np.empty(margins.shape)
    for row in range(len(margins)):
        best = 0
        for column in range(margins.shape[1]):
            if margins[row, column] > margins[row, best]:
                best = column
        chance = min(max(sales[row, best], SALE_LIMITS[0]), SALE_LIMITS[1])
        mean_margin = revenue * max(1 - costs[row] / max(prices[row, best], 1e-300), 0.05)
        greed = np.sqrt((outcomes + HEAD_START * chance**2) * chance / (1 - chance)) / mean_margin
        for column in range(margins.shape[1]):
            gaps[row, column] = greed * (margins[row, best] - margins[row, column])
    return gaps
