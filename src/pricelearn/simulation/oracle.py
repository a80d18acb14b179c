"""The best prices and their revenue, given the truth."""

from dataclasses import replace

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.simulation.customers import Customers, Demand, SteadyMarket
from pricelearn.simulation.random_utility import RandomUtilityMarket
from pricelearn.simulation.replay import best_multiple, is_replay

GRID_POINTS = 129
REFINEMENTS = 16
BLOCK = 4096
# A grid is too coarse in its lowest part, which gets a grid of its own if the best may lie there.
ZOOM, MOST_ZOOMS = 8, 8
# The size of the table of best prices, and the second difference that it may have, as a share of B.
TABLE_POINTS, MOST_BEND = 2049, 5e-5


def oracle_revenue(customers: Customers) -> Array:
    """What regret is measured against, for each customer."""
    if is_replay(customers.market):
        # Prices above B count in full, so that a low B cannot flatter the score.
        return np.asarray(customers.hidden)
    if type(customers.market) is RandomUtilityMarket and len(customers) > 2 * TABLE_POINTS:
        return _revenue_by_mean(customers.market, customers.market.mean_utility(customers.X))
    return best_prices_for(customers)[1]


def _revenue_by_mean(market: RandomUtilityMarket, means: Array) -> Array:
    """Equation (17): p* = h(mu(x)). So h is searched for on a grid of means, and interpolated.

    Revenue is flat at its peak, so its error is of the order of the square of the price's.
    """
    by_mean = replace(market, mean_utility=lambda X: X[:, 0])
    grid = np.linspace(means.min(), means.max(), TABLE_POINTS)
    table, _ = best_prices(by_mean, grid[:, None])
    prices = np.interp(means, grid, table)
    # Where h jumps or bends sharply, as between two peaks of revenue, each mean is searched for.
    is_bent = np.pad(np.abs(np.diff(table, 2)) > MOST_BEND * market.price_max, 1, "edge")
    is_unsure = np.interp(means, grid, is_bent) > 0
    if is_unsure.any():
        prices[is_unsure], _ = best_prices(by_mean, means[is_unsure, None])
    return prices * market.noise.sf(prices - means)


def best_prices(market: SteadyMarket, X: Array) -> tuple[Array, Array]:
    return best_prices_for(Customers(market, X))


def best_prices_for(customers: Customers) -> tuple[Array, Array]:
    """Equation (16), p* = argmax of p (1 - F(p - mu(x))), here over [0, B], and its revenue."""
    blocks = [
        _zoom(customers[start : start + BLOCK], customers.market.price_max, MOST_ZOOMS)
        for start in range(0, len(customers), BLOCK)
    ]
    prices, revenue = np.concatenate(blocks, axis=1)
    return prices, revenue


def best_common_price(customers: Customers) -> float:
    """The one price in [0, B] that earns most from all of them."""
    top = customers.market.price_max
    if is_replay(customers.market):
        return best_multiple(np.ones(len(customers)), np.minimum(oracle_revenue(customers), top))
    demand, found = customers.demand(), []
    for zoom in range(MOST_ZOOMS + 1):
        best, unsure = _maximise(lambda price: demand(price).mean(keepdims=True), top / ZOOM**zoom)
        found.append(best[:, 0])
        if not unsure.any():
            break
    return float(max(found, key=lambda best: best[1])[0])


def _zoom(customers: Customers, top: float, zooms: int) -> Array:
    best, unsure = _maximise(customers.demand(), top)
    if zooms and unsure.any():
        lower = _zoom(customers[unsure], top / ZOOM, zooms - 1)
        best[:, unsure] = np.where(lower[1] > best[1, unsure], lower, best[:, unsure])
    return best


def _maximise(demand: Demand, top: float) -> tuple[Array, Array]:
    """Prices up to `top` stacked on their revenue, and where a low price might earn more."""
    # Revenue can have several peaks: a grid finds the highest, and halving steps climb it.
    grid, step = np.linspace(0, top, GRID_POINTS, retstep=True)
    chances = np.array([demand(price) for price in grid])
    earned = grid[:, None] * chances
    best, revenue = grid[earned.argmax(axis=0)], earned.max(axis=0)
    for _ in range(REFINEMENTS):
        step /= 2
        for trial in (np.maximum(best - step, 0), np.minimum(best + step, top)):
            earned = trial * demand(trial)
            best = np.where(earned > revenue, trial, best)
            revenue = np.maximum(earned, revenue)
    # Between two grid points, falling demand earns at most the higher price at the lower's chance.
    cells = GRID_POINTS // ZOOM
    bounds = grid[1 : cells + 1, None] * chances[:cells]
    return np.array([best, revenue]), bounds.max(axis=0) > revenue
