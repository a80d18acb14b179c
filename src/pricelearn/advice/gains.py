"""What the advice would gain, judged on rows that it was not fitted to."""

from typing import NamedTuple

import numpy as np

from pricelearn.advice.choice import choose
from pricelearn.advice.log import Log
from pricelearn.advice.models import Contest, Model
from pricelearn.advice.value import Scores, UnsupportedError, Value, scores
from pricelearn.core.arrays import Array
from pricelearn.policies.quoting import Terms

# Two gains are tested, on folds that share their training rows, so 95% would be too lenient.
CONFIDENCE = 0.99
# A single price must lie within the range of all but this share of customers, at either end.
UNSERVED = 0.005
SAMPLE_ROWS, CANDIDATES = 10_000, 60


class Gains(NamedTuple):
    """Amounts per offer. Where one could not be estimated, a sentence gives the reason."""

    logged: float
    over_logged: Value | str
    over_single: Value | str
    single_price: float | None
    single_range: tuple[float, float] | None  # the prices that it was chosen from


def gains(log: Log, contest: Contest, terms: Terms) -> Gains:
    earned = (log.prices - log.costs) * log.sold
    advised, single = np.empty((2, len(earned)))
    common = _common_prices(log, terms)
    for fold, rows in enumerate(contest.folds):
        model, quoted = contest.model(fold), log.ranges.of(rows)
        advised[rows] = choose(model, log.X[rows], quoted, terms.of(rows), log.tried).prices
        single[rows] = _best_of(common, model, log) if len(common) else np.nan
    try:
        own = scores(log, contest, advised)
    except UnsupportedError as error:
        return Gains(earned.mean(), str(error), str(error), None, None)
    over_logged = own.less(Scores.observed(earned)).interval(CONFIDENCE)
    if not len(common):
        reason = "no allowed price was tried on all kinds of customers"
        return Gains(earned.mean(), over_logged, reason, None, None)
    over_single: Value | str
    try:
        over_single = own.less(scores(log, contest, single)).interval(CONFIDENCE)
    except UnsupportedError as error:
        over_single = str(error)
    best = _best_of(common, contest.model(), log)
    return Gains(earned.mean(), over_logged, over_single, best, (common[0], common[-1]))


def _common_prices(log: Log, terms: Terms) -> Array:
    low = max(np.quantile(log.ranges.low, 1 - UNSERVED, method="higher"), terms.low.min())
    high = min(np.quantile(log.ranges.high, UNSERVED, method="lower"), terms.high.max())
    if low > high:
        return np.empty(0)
    rungs = log.rungs if terms.ladder is None else terms.ladder
    return (
        rungs[(low <= rungs) & (rungs <= high)]
        if len(rungs)
        else np.geomspace(low, high, CANDIDATES)
    )


def _best_of(prices: Array, model: Model, log: Log) -> float:
    rows = np.random.default_rng(0).permutation(len(log.X))[:SAMPLE_ROWS]
    chances = model.chances(log.X[rows], np.tile(prices, (len(rows), 1)))
    return float(prices[((prices - log.costs[rows, None]) * chances).mean(axis=0).argmax()])
