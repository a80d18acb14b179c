"""The search beyond the present best price, for one that the outcomes have not ruled out."""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.bending import BendingLogit
from pricelearn.selling.demand.ensemble import Ensemble
from pricelearn.selling.pricing.menu import Menu

# It starts after this many sales, and then takes at most RATE / n of the customers.
SEARCH_FROM, RATE = 400, 80
# That share falls by the factor e for each PATIENCE of log-likelihood that the bending logit lags.
PATIENCE, LEAST_SHARE = 3.0, 0.001
# The upper bound lies this many standard errors up, and more in proportion to log n.
ERRORS, MORE_ERRORS = 0.25, 0.2
# A price is worth a search if it may gain more than the first of these shares of the best margin.
# What it may gain beyond that counts up to the second.
LEAST_GAIN, MOST_GAIN = 0.3, 0.5
# That is weighed by this power of the share of the best margin that the price is expected to keep.
THRIFT = 0.3


def with_search(
    weights: Array, offered: Menu, widths: Array, ensemble: Ensemble, X: Array, levels: Array
) -> Array:
    """The weights of the offered prices, with a part moved to those that show promise."""
    model, n = ensemble.models.get("bending"), ensemble.outcomes
    most = RATE / n * np.exp(-ensemble.losses.get("bending", 0) / PATIENCE)
    if not isinstance(model, BendingLogit) or ensemble.sales < SEARCH_FROM or most < LEAST_SHARE:
        return weights
    prices = offered.prices / levels[:, None]
    best = np.maximum(offered.margins.max(axis=1, keepdims=True), 1e-300)
    per_sale = np.maximum(offered.margins, 0) / np.maximum(offered.sales, 1e-300) / best
    gains = per_sale * model.upper_bounds(X, prices, ERRORS + MORE_ERRORS * np.log(n)) - 1
    if gains.max() <= LEAST_GAIN:
        return weights
    kept = np.minimum(per_sale * model.chances(X, prices), 1)
    promise = kept**THRIFT * np.clip(gains - LEAST_GAIN, 0, MOST_GAIN)
    shares = np.minimum(promise.max(axis=1, keepdims=True), most)
    return (1 - shares) * _normalised(weights) + shares * _normalised(promise * widths)


def _normalised(weights: Array) -> Array:
    return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))
