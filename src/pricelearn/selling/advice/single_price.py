"""The best single price for everyone, and what a price for each customer earns beyond it."""

from typing import NamedTuple

import numpy as np

from pricelearn.selling.advice.analysis import SAMPLE, Analysis
from pricelearn.selling.advice.caution import CLOSE
from pricelearn.selling.advice.choice import allowed_range, menus
from pricelearn.selling.advice.valuation.gains import CONFIDENCE, Gains
from pricelearn.selling.advice.valuation.value import Valuation, Value
from pricelearn.selling.advice.valuation.windows import UnsupportedError
from pricelearn.selling.logs.sales.model import SalesModel

# A single price must lie within the range of this share of customers.
FEWEST_SERVED = 0.98
SAMPLE_ROWS, CANDIDATES = 5000, 60


class SinglePrice(NamedTuple):
    price: float  # for now; with a reference price, a share of it
    # Per offer, of the advice over this price. None with a date, since the log is not of now.
    advice_gain: Value | None


def best_single_price(analysis: Analysis, gains: Gains) -> SinglePrice | None:
    """None if it was tried on too few kinds of customer. The rest get their nearest tried price."""
    log, selection, limits = analysis.log, analysis.selection, analysis.limits
    if (limits.ladder is not None and log.roles.reference_price) or len(log.amounts_off):
        return None
    price = _best(selection.model, analysis)
    customers = analysis.customers_now
    prices = price * customers.reference
    is_served = np.isclose(
        prices.clip(*allowed_range(customers, limits.take(SAMPLE))), prices, CLOSE
    )
    if np.average(is_served, weights=log.offers[SAMPLE]) < FEWEST_SERVED:
        return None
    if log.roles.date:
        return SinglePrice(price, None)
    held_out = log.customers.reference.copy()
    for rows, model in zip(selection.folds, selection.fold_models, strict=True):
        held_out[rows] *= _best(model, analysis)
    try:
        scores = Valuation(selection, held_out.clip(*allowed_range(log.customers, limits))).margin()
    except UnsupportedError:
        return None
    return SinglePrice(price, gains.scores.less(scores).interval(log, CONFIDENCE))


def _best(model: SalesModel, analysis: Analysis) -> float:
    log, rows = analysis.log, slice(SAMPLE_ROWS)
    customers, limits = analysis.customers_now.take(rows), analysis.limits.take(rows)
    reference, (low, high) = customers.reference, allowed_range(customers, limits)
    candidates = log.rungs if limits.ladder is None else limits.ladder
    if not len(candidates):
        candidates = np.geomspace((low / reference).min(), (high / reference).max(), CANDIDATES)
    prices = np.outer(reference, candidates).clip(low[:, None], high[:, None])
    margins = menus(model, customers, prices, limits, analysis.pricer.caution)[1].margins
    return float(candidates[np.argmax(log.offers[rows] @ margins)])
