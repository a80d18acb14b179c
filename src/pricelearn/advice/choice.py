"""Each customer's best price, within the seller's limits and the log's evidence."""

from typing import NamedTuple

import numpy as np

from pricelearn.advice.customers import Customers
from pricelearn.advice.sales_model import SalesModel, blocks
from pricelearn.advice.tested_prices import CLOSE, TestedPrices
from pricelearn.core.arrays import Array
from pricelearn.policies.quoting import Terms

STEPS = np.linspace(0, 1, 101)
DIGITS = 4


class Choice(NamedTuple):
    prices: Array
    limited: Array  # whether a better price may lie where the log has too little evidence


class Candidates(NamedTuple):
    prices: Array  # a rising row for each customer
    # Whether the seller would allow a price below the first, and above the last.
    may_go_lower: Array
    may_go_higher: Array


def choose(model: SalesModel, customers: Customers, terms: Terms, tested: TestedPrices) -> Choice:
    choice = Choice(np.empty(len(terms.cost)), np.empty(len(terms.cost), bool))
    for rows in blocks(len(terms.cost)):
        block = _choose(model, customers.of(rows), terms.of(rows), tested)
        choice.prices[rows], choice.limited[rows] = block
    return choice


def _choose(model: SalesModel, customers: Customers, terms: Terms, tested: TestedPrices) -> Choice:
    prices, may_go_lower, may_go_higher = _candidates(customers, terms, tested.rungs)
    headroom = tested.headroom if terms.ladder is None else 0
    sales, offsets = model.sales(customers, prices * np.exp(headroom)), customers.offsets(prices)
    margins = (prices - terms.cost[:, None]) * sales * tested.caution_at(offsets)
    untested = tested.in_gap(prices / customers.reference[:, None])
    all_untested = untested.all(axis=1)
    untested[all_untested] = False
    trusted = margins * tested.trust_at(offsets)
    chosen = _best(prices, np.where(untested, -np.inf, trusted))

    held_back = np.abs(_best(prices, margins) / chosen - 1) > 4 * CLOSE
    at_bottom = may_go_lower & (chosen == prices[:, 0])
    at_top = may_go_higher & (chosen == prices[:, -1])
    low, high, _ = customers.quoted
    outside = (chosen < (1 - CLOSE) * low) | (chosen > (1 + CLOSE) * high)
    return Choice(chosen, held_back | at_bottom | at_top | outside | all_untested)


def _best(prices: Array, margins: Array) -> Array:
    return prices[np.arange(len(prices)), margins.argmax(axis=1)]


def _candidates(customers: Customers, terms: Terms, rungs: Array) -> Candidates:
    """Without a ladder of the seller's, the log's rungs are kept to wherever they are allowed."""
    quoted = customers.quoted
    low = np.clip(quoted.low, terms.low, terms.high)[:, None]
    high = np.clip(quoted.high, terms.low, terms.high)[:, None]
    if terms.ladder is not None:
        return _on_sellers_ladder(low, high, terms)
    prices = _on_logs_ladder(low, high, customers.reference[:, None] * rungs)
    return Candidates(prices, terms.low < quoted.low, terms.high > quoted.high)


def _on_sellers_ladder(low: Array, high: Array, terms: Terms) -> Candidates:
    """The allowed rungs within the range, or else the nearest one."""
    assert terms.ladder is not None
    ladder, allowed = np.tile(terms.ladder, (len(low), 1)), terms.allows(terms.ladder)
    distances = np.abs(ladder - np.clip(ladder, (1 - CLOSE) * low, (1 + CLOSE) * high))
    distances[~allowed] = np.inf
    prices = _stretch(ladder, distances == distances.min(axis=1, keepdims=True))
    widest = _stretch(ladder, allowed)
    return Candidates(prices, widest[:, 0] < prices[:, 0], widest[:, -1] > prices[:, -1])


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
