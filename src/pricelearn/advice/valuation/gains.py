"""What the advice would gain, judged on rows that it was not fitted to."""

from typing import NamedTuple

import numpy as np

from pricelearn.advice.choice import choose
from pricelearn.advice.tested_prices import TestedPrices
from pricelearn.advice.valuation.matching import UnsupportedError
from pricelearn.advice.valuation.value import Scores, Valuation, Value
from pricelearn.core.arrays import Array
from pricelearn.logs.log import Log
from pricelearn.logs.sales.model import SalesModel
from pricelearn.logs.sales.selection import Selection
from pricelearn.pricing.limits import Limits

# Two gains are tested, on folds that share their training rows, so 95% would be too lenient.
CONFIDENCE = 0.99
# A single price must lie within the range of all but this share of customers, at either end.
UNSERVED = 0.005
SAMPLE_ROWS, CANDIDATES = 10_000, 60


class Gains(NamedTuple):
    """The changes from the logged prices to the advised ones."""

    margin: Value  # per offer
    # As shares of what was logged. None for a margin that was not positive.
    relative_margin: Value | None
    relative_volume: Value
    scores: Scores  # of the advised prices' margin

    @property
    def is_shown(self) -> bool:
        return (self.relative_margin or self.margin).low > 0


class SinglePrice(NamedTuple):
    price: float  # with a reference price, a share of it
    advice_gain: Value  # per offer, of the advice over this price


def gains_over_logged(selection: Selection, limits: Limits, tested: TestedPrices) -> Gains:
    """It raises `UnsupportedError` where too few offers were made near the advised prices."""
    log = selection.log
    advised = np.empty(len(log))
    for rows, model in zip(selection.folds, selection.fold_models, strict=True):
        choice = choose(model, log.customers.take(rows), limits.take(rows), tested)
        advised[rows] = choice.prices
    valuation = Valuation(selection, advised)
    scores = valuation.margin()
    margin = scores.less(Scores(log.margins)).interval(log, CONFIDENCE)
    relative_margin = _relative(scores, log.margins, log) if log.mean(log.margins) > 0 else None
    return Gains(margin, relative_margin, _relative(valuation.volume(), log.sales, log), scores)


def _relative(advised: Scores, logged: Array, log: Log) -> Value:
    """The logged mean is uncertain too, and counts for more the larger the ratio is."""
    base = log.mean(logged)
    ratio = log.mean(advised.values) / base
    errors = advised.less(Scores(max(ratio, 1) * logged)).interval(log, CONFIDENCE)
    return Value(*(ratio - 1 + (end - errors.value) / base for end in errors))


def best_single_price(
    selection: Selection, limits: Limits, tested: TestedPrices, gains: Gains
) -> SinglePrice | None:
    """Among the prices tried on all kinds of customers. None if there is no such price."""
    log = selection.log
    candidates = _common_prices(log, limits)
    if not len(candidates):
        return None
    single = np.empty(len(log))
    for rows, model in zip(selection.folds, selection.fold_models, strict=True):
        single[rows] = _best_of(candidates, model, log, tested)
    try:
        scores = Valuation(selection, single * log.customers.reference).margin()
    except UnsupportedError:
        return None
    advice_gain = gains.scores.less(scores).interval(log, CONFIDENCE)
    return SinglePrice(_best_of(candidates, selection.model, log, tested), advice_gain)


def _common_prices(log: Log, limits: Limits) -> Array:
    """As shares of the reference price."""
    reference, quoted = log.customers.reference, log.customers.quoted
    low = np.quantile(quoted.low / reference, 1 - UNSERVED, method="higher")
    high = np.quantile(quoted.high / reference, UNSERVED, method="lower")
    low = round(max(low, np.min(limits.low / reference)), 9)
    high = round(min(high, np.max(limits.high / reference)), 9)
    if low > high or (limits.ladder is not None and log.roles.reference_price):
        return np.empty(0)
    rungs = log.rungs if limits.ladder is None else limits.ladder
    if len(rungs):
        return rungs[(low <= rungs) & (rungs <= high)]
    return np.geomspace(low, high, CANDIDATES)


def _best_of(candidates: Array, model: SalesModel, log: Log, tested: TestedPrices) -> float:
    rows = np.random.default_rng(0).permutation(len(log))[:SAMPLE_ROWS]
    customers = log.customers.take(rows)
    prices = np.outer(customers.reference, candidates)
    sales = model.sales(customers, prices * np.exp(tested.headroom))
    margins = (prices - log.costs[rows, None]) * sales * tested.trust_at(customers.offsets(prices))
    return float(candidates[np.argmax(log.offers[rows] @ margins)])
