"""Each customer's best price, within the seller's limits and the log's evidence."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array, significant
from pricelearn.selling.advice.caution import CLOSE, Caution
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.sales.model import SalesModel, blocks
from pricelearn.selling.pricing.limits import Limits
from pricelearn.selling.pricing.menu import Menu

STEPS = np.linspace(0, 1, 101)
DIGITS = 4
# A discount in money counts as tried if it is within this share of a range.
NEAR_RUNG = 0.02


class Choice(NamedTuple):
    prices: Array
    limited: Array  # whether a better price may lie where the log has too little evidence


class Candidates(NamedTuple):
    prices: Array  # a rising row for each customer
    # Whether the seller would allow a price below the first, and above the last.
    may_go_lower: Array
    may_go_higher: Array


def choose(model: SalesModel, customers: Customers, limits: Limits, caution: Caution) -> Choice:
    choice = Choice(np.empty(len(limits.cost)), np.empty(len(limits.cost), bool))
    for rows in blocks(len(limits.cost)):
        block = _choose(model, customers.take(rows), limits.take(rows), caution)
        choice.prices[rows], choice.limited[rows] = block
    return choice


def rounded_prices(prices: Array) -> Array:
    """To cents, or to four digits if that is finer."""
    return np.where(prices < 10, significant(prices, DIGITS), prices.round(2))


def allowed_range(customers: Customers, limits: Limits) -> tuple[Array, Array]:
    """The ends of each customer's range, within the seller's limits."""
    low, high, _ = customers.quoted
    return low.clip(limits.low, limits.high), high.clip(limits.low, limits.high)


def menus(
    model: SalesModel, customers: Customers, prices: Array, limits: Limits, caution: Caution
) -> tuple[Menu, Menu]:
    """The margins with a cautious elasticity, and then with thinly tried prices marked down too."""
    headroom = caution.headroom if limits.ladder is None else 0
    sales, offsets = model.sales(customers, prices * np.exp(headroom)), customers.offsets(prices)
    cautious = Menu.of(prices, sales * caution.discount_at(offsets), limits)
    untried = caution.in_gap(prices / customers.reference[:, None])
    untried[untried.all(axis=1)] = False
    trusted = np.where(untried, -np.inf, cautious.margins * caution.trust_at(offsets))
    return cautious, cautious._replace(margins=trusted)


def _choose(model: SalesModel, customers: Customers, limits: Limits, caution: Caution) -> Choice:
    prices, may_go_lower, may_go_higher = _candidates(customers, limits, caution)
    cautious, trusted = menus(model, customers, prices, limits, caution)
    chosen = trusted.best()
    untried = caution.in_gap(chosen / customers.reference)
    held_back = np.abs(cautious.best() / chosen - 1) > 4 * CLOSE
    at_bottom = may_go_lower & (chosen == prices[:, 0])
    at_top = may_go_higher & (chosen == prices[:, -1])
    low, high, _ = customers.quoted
    outside = (chosen < (1 - CLOSE) * low) | (chosen > (1 + CLOSE) * high)
    return Choice(chosen, held_back | at_bottom | at_top | outside | untried)


def _candidates(customers: Customers, limits: Limits, caution: Caution) -> Candidates:
    """Without a ladder of the seller's, the log's rungs are kept to wherever they are allowed."""
    quoted = customers.quoted
    low, high = allowed_range(customers, limits)
    if limits.ladder is None:
        ladder = customers.reference[:, None] * caution.rungs
        if len(caution.amounts_off):
            ladder = customers.reference[:, None] - caution.amounts_off[::-1]
            low, high = _reaching_a_rung(low, high, ladder, limits)
        prices = _on_logs_ladder(low[:, None], high[:, None], ladder)
        return Candidates(prices, limits.low < quoted.low, limits.high > quoted.high)
    ladder = np.tile(limits.ladder, (len(low), 1))
    prices = _stretch(ladder, limits.rungs_near((1 - CLOSE) * low, (1 + CLOSE) * high))
    widest = _stretch(ladder, limits.allow(limits.ladder))
    return Candidates(prices, widest[:, 0] < prices[:, 0], widest[:, -1] > prices[:, -1])


def _reaching_a_rung(low: Array, high: Array, ladder: Array, limits: Limits) -> tuple[Array, Array]:
    """A range is a share of the reference price, and so only roughly follows amounts off it."""
    distances = np.abs(ladder - ladder.clip(low[:, None], high[:, None]))
    distances[~limits.allow(ladder) | (ladder <= 0)] = np.inf
    reach = np.maximum(distances.min(axis=1), NEAR_RUNG * low)
    is_near = np.isfinite(distances) & (distances <= reach[:, None])
    lowest = np.minimum(low, ladder.min(axis=1, where=is_near, initial=np.inf))
    return lowest, np.maximum(high, ladder.max(axis=1, where=is_near, initial=0))


def _on_logs_ladder(low: Array, high: Array, ladder: Array) -> Array:
    """The rungs within each range, or a fine grid where there are none."""
    inside = (low <= ladder) & (ladder <= high)
    has_rung = inside.any(axis=1)
    if has_rung.all():
        return _stretch(ladder, inside)
    unit = 10.0 ** (DIGITS - 1 - np.floor(np.log10(low)))
    prices = np.clip(np.round(low * np.exp(np.log(high / low) * STEPS) * unit) / unit, low, high)
    prices[:, 0], prices[:, -1] = low[:, 0], high[:, 0]
    if has_rung.any():
        rungs = _stretch(ladder[has_rung], inside[has_rung])
        prices[has_rung] = np.pad(rungs, [(0, 0), (0, len(STEPS) - ladder.shape[1])], "edge")
    return prices


def _stretch(ladder: Array, kept: Array) -> Array:
    """Each row's stretch of kept rungs, with its ends repeated in place of the others."""
    count = ladder.shape[1]
    first, last = kept.argmax(axis=1), count - 1 - kept[:, ::-1].argmax(axis=1)
    places = np.clip(np.arange(count), first[:, None], last[:, None])
    return np.take_along_axis(ladder, places, axis=1)
