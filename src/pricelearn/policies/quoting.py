"""From curves of demand to prices: the candidates, and their chances of being drawn."""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.demand.curves import Curves
from pricelearn.pricing.limits import Limits
from pricelearn.pricing.menu import Menu

# Candidates are evenly spaced in log price, and reach these factors beyond the prices that sold.
COARSE, BELOW, ABOVE = np.arange(64), 2.0, 2.5
# More lie within this many steps of the best of them.
NEAR = 2
FINE, FINE_STEP = np.linspace(-NEAR, NEAR, 48, retstep=True)
# A price that loses the share g of mean revenue is drawn with weight (1 + g sqrt(n o))^-3, after n
# outcomes and at odds o of a sale: where sales are rare, an outcome teaches less.
SALE_LIMITS = (0.02, 0.9)
# Where nearly everyone buys, the best price is found early and exploring does not repay a short
# run. So n is raised by this many times the squared chance of a sale.
HEAD_START = 450


def menu(curves: Curves, cheapest: float, dearest: float, limits: Limits) -> tuple[Menu, Array]:
    """And the stretch of prices that each candidate stands for."""
    if limits.ladder is not None:
        prices = np.tile(limits.ladder, (len(limits.low), 1))
        return Menu.of(prices, curves(prices), limits), limits.allow(prices).astype(float)
    low = np.maximum(limits.low, np.minimum(cheapest, limits.high) / BELOW)[:, None]
    high = np.minimum(limits.high, np.maximum(dearest, limits.low) * ABOVE)[:, None]
    step = np.log((high + 1e-300) / (low + 1e-300)) / COARSE[-1]

    def at(places: Array) -> Menu:
        # A limit that binds is quoted to the digit.
        prices = np.where(places < COARSE[-1], np.minimum(low * np.exp(step * places), high), high)
        return Menu.of(prices, curves(prices), limits)

    coarse = at(COARSE)
    best = coarse.margins.argmax(axis=1, keepdims=True).clip(NEAR, COARSE[-1] - NEAR)
    uncovered = np.clip((np.abs(COARSE - best) - NEAR + 1) / 2, 0, 1)
    widths = np.hstack([uncovered, np.full((len(best), len(FINE)), FINE_STEP)])
    return Menu(*np.concatenate([coarse, at(best + FINE)], axis=2)), widths


def exploring_weights(offered: Menu, limits: Limits, revenue: float, outcomes: int) -> Array:
    """Weights that fall with what a price loses, measured against the mean `revenue` so far."""
    at_best = np.arange(len(offered.prices)), offered.margins.argmax(axis=1)
    price, chance, margin = (part[at_best] for part in offered)
    chance = np.minimum(np.maximum(chance, SALE_LIMITS[0]), SALE_LIMITS[1])
    mean_margin = revenue * np.maximum(1 - limits.cost / np.maximum(price, 1e-300), 0.05)
    greed = np.sqrt((outcomes + HEAD_START * chance**2) * chance / (1 - chance)) / mean_margin
    gaps = greed[:, None] * (margin[:, None] - offered.margins)
    weights = (1 + gaps) ** -3
    if limits.ladder is not None and len(limits.ladder) > 1:
        # Rungs lie far apart, so the second best is given what the prices between would have had.
        second = np.nan_to_num(np.partition(gaps, 1, axis=1)[:, [1]], posinf=0)
        weights *= np.where(gaps > 0, np.maximum(second**2 / 2, 1), 1)
    return weights
