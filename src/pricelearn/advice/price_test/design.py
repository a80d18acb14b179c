"""A randomised price test around the usual and the advised prices, and the offers that it needs."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from pricelearn.advice.analysis import Analysis
from pricelearn.advice.choice import rounded_prices
from pricelearn.advice.pricer import Priced
from pricelearn.advice.valuation.gains import CONFIDENCE
from pricelearn.core.arrays import Array, significant
from pricelearn.pricing.limits import Limits
from pricelearn.pricing.menu import draw

ARMS = 5
# The test reaches this share to either side of the usual price, and the second beyond the advice.
AROUND_USUAL, BEYOND_ADVICE = 0.15, 0.1
# It is sized to show the estimated gain, held within these shares, with this chance.
GAINS, POWER = (0.1, 0.25), 0.8
FEWEST_OFFERS, FEWEST_ROWS, MOST_ROWS = 500, 100, 200_000


class PriceTest(NamedTuple):
    customers: Array  # the row of the priced table that each row of the test is for
    prices: Array
    propensities: Array
    offers_needed: int
    detectable_gain: float
    lowest: float  # the typical ends of a customer's prices, as shares of their usual one
    highest: float


def design_test(analysis: Analysis, priced: Priced) -> PriceTest | None:
    """None if the seller's limits leave no customer two prices to try."""
    advised, usual = priced.advice["price"].to_numpy(), priced.usual
    rng = np.random.default_rng(0)
    rows = rng.permutation(np.flatnonzero(~np.isnan(advised)))[:MOST_ROWS]
    if not len(rows):
        return None
    limits, usual, reference = priced.limits.take(rows), usual[rows], priced.table.references[rows]
    lowest, highest = _span(advised[rows], usual, limits)
    if limits.ladder is not None:
        arms = np.tile(limits.ladder, (len(rows), 1))
        allowed = limits.rungs_near(usual * lowest, usual * highest, fewest=2)
    elif highest > lowest:
        arms = _even_arms(usual / reference, lowest, highest, analysis)
        arms = rounded_prices(arms * reference[:, None])
        # Rounding can make two arms one.
        allowed = limits.allow(arms) & (np.diff(arms, prepend=0) > 0)
    else:
        return None
    testable = np.flatnonzero(allowed.sum(axis=1) > 1)
    if not len(testable):
        return None
    gain = float(np.clip(analysis.assessment.gain or 0, *GAINS))
    offers = _offers_needed(analysis, gain)
    count = int(np.clip(offers / analysis.log.offers.mean(), FEWEST_ROWS, MOST_ROWS))
    chosen = np.resize(testable, count)
    prices, propensities = draw(arms[chosen], allowed[chosen], rng)
    return PriceTest(rows[chosen], prices, propensities, offers, gain, lowest, highest)


def _span(advised: Array, usual: Array, limits: Limits) -> tuple[float, float]:
    low, high = np.quantile(advised / usual, [0.1, 0.9])
    low = min(1 - AROUND_USUAL, low * (1 - BEYOND_ADVICE))
    high = max(1 + AROUND_USUAL, high * (1 + BEYOND_ADVICE))
    # No arm gives away more than half of the margin.
    floors = np.maximum(limits.low, (limits.cost + np.minimum(advised, usual)) / 2)
    return max(low, np.median(floors / usual)), min(high, np.median(limits.high / usual))


def _even_arms(usual: Array, lowest: float, highest: float, analysis: Analysis) -> Array:
    """Rungs of one ladder for everyone, since results on a ladder need fewer offers."""
    step, top = np.log(highest / lowest) / (ARMS - 1), np.median(usual) * highest
    rungs = np.round(np.log(usual * highest / top) / step)[:, None] - np.arange(ARMS)[::-1]
    arms = top * np.exp(step * rungs)
    # Shares of a reference price are whole percents, unless they are very small.
    is_share = analysis.log.roles.reference_price and arms.min() > 0.2
    return arms.round(2) if is_share and step > 0.02 else significant(arms, 3)


def _offers_needed(analysis: Analysis, gain: float) -> int:
    """So that the interval of `advise` excludes zero, if offers are as noisy as the log's."""
    log = analysis.log
    unit_margins = np.abs(log.prices - log.costs)
    errors = unit_margins * analysis.selection.errors * log.error_weights
    noise = np.mean(log.offers * errors**2) / log.mean(unit_margins * log.sales) ** 2
    if_all_were_near = noise * ((ndtri((1 + CONFIDENCE) / 2) + ndtri(POWER)) / gain) ** 2
    # Only the offers in one arm are near the advised price.
    return int(significant(np.array(max(ARMS * if_all_were_near, FEWEST_OFFERS)), 2).round())
