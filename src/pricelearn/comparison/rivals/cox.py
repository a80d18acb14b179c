"""Cox's model of valuations, fitted by nonparametric maximum likelihood to sales and refusals.

The chance of a sale is exp(-exp(h(p) + x'beta)), where h, the log of the cumulative hazard, is
only required to rise. The log-likelihood is concave in h and beta together.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression, minimize

from pricelearn.core.arrays import Array

# Beyond these values of h, a sale is as good as certain or impossible.
LIMITS = (-15.0, 5.0)
MOST_STEPS, SETTLED = 100, 1e-7


class CoxFit(NamedTuple):
    coefficients: Array
    prices: Array  # the distinct ones, rising
    log_hazards: Array  # h at those prices


def fit_cox(X: Array, prices: Array, sold: Array, ridge: float) -> CoxFit:
    """The `ridge` on beta keeps it finite where the features separate sales from refusals."""
    distinct, places = np.unique(prices, return_inverse=True)
    is_sale, log_hazards = sold == 1, np.zeros(len(distinct))

    def profile(beta: Array) -> tuple[float, Array]:
        nonlocal log_hazards
        shifts = X @ beta
        log_hazards = _best_curve(log_hazards, places, shifts, is_sale)
        loss, slopes, _ = _losses(log_hazards[places] + shifts, is_sale)
        # At the best curve, a change of the curve adds nothing to the gradient.
        return loss + ridge * float(beta @ beta) / 2, slopes @ X + ridge * beta

    best = minimize(profile, np.zeros(X.shape[1]), jac=True, method="L-BFGS-B").x
    return CoxFit(best, distinct, _best_curve(log_hazards, places, X @ best, is_sale))


def _best_curve(curve: Array, places: Array, shifts: Array, is_sale: Array) -> Array:
    """Newton's method. Each of its steps, held to rising curves, is an isotonic regression."""
    loss, slopes, curvatures = _losses(curve[places] + shifts, is_sale)
    for _ in range(MOST_STEPS):
        weights = np.bincount(places, curvatures) + 1e-12
        free = curve - np.bincount(places, slopes) / weights
        step = isotonic_regression(free, weights=weights).x.clip(*LIMITS) - curve
        before = loss
        for share in 0.5 ** np.arange(20):
            trial = curve + share * step
            loss, slopes, curvatures = _losses(trial[places] + shifts, is_sale)
            if loss <= before:
                curve = trial
                break
        if before - loss < SETTLED:
            break
    return curve


def _losses(log_hazards: Array, is_sale: Array) -> tuple[float, Array, Array]:
    """The negative log-likelihood, and its first two derivatives by each offer's log hazard."""
    hazards = np.exp(log_hazards.clip(-100, 100))
    refusal_chances = -np.expm1(-hazards)
    pull = hazards * np.exp(-hazards) / refusal_chances
    loss = np.where(is_sale, hazards, -np.log(refusal_chances)).sum()
    curvatures = np.where(is_sale, hazards, np.maximum(pull * (hazards + pull - 1), 0))
    return float(loss), np.where(is_sale, hazards, -pull), curvatures
