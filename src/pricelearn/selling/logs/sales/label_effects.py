"""How much more or less readily each of many labels sells than its features suggest."""

import numpy as np

from pricelearn.core.arrays import Array

FOLDS = 5


def shrunk_effects(labels: Array, residuals: Array, information: Array, count: int) -> Array:
    """Random intercepts in log-odds, by one Newton step. Their variance is found by moments."""
    effects = np.zeros(count)
    for codes in labels.T:
        sums, weights = np.bincount(codes, residuals, count), np.bincount(codes, information, count)
        excess = sums @ sums - residuals @ residuals
        pairs = weights @ weights - information @ information
        variance = max(excess, 0) / pairs if pairs > 0 else 0
        effects += variance * sums / (1 + variance * weights)
    return effects


def cross_fitted_effects(labels: Array, residuals: Array, information: Array, count: int) -> Array:
    """Each row's effects from other rows alone, so that a model cannot read its outcome there."""
    effects, folds = np.empty(labels.shape), np.arange(len(labels)) % FOLDS
    for fold in range(FOLDS):
        own = folds == fold
        others = shrunk_effects(labels[~own], residuals[~own], information[~own], count)
        effects[own] = others[labels[own]]
    return effects
