"""A logistic regression that can conclude that some features, or all, do not matter.

    log-odds of a sale = a + b'x - c p, or the same with log p where that fits clearly better

Each entry of b is zero, or else normal (a spike-and-slab prior). The share that is not zero and
their variance are learnt from the outcomes.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, softmax

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.curves import Curves
from pricelearn.selling.demand.newton import Outcomes, inverse, towards
from pricelearn.selling.demand.scales import PADDING, FeatureScale, reference_price

# The prior of the log-odds at the reference price, and of c in units of that price, is Student's t
# with these scales and degrees of freedom.
SCALE, DEGREES = np.array([2.5, 3.0]), 2
LEAST_SLOPE, LEAST_REFUSED = 0.3, 0.2
# Equally likely at first: shares of the features that matter, and their standard deviations.
SHARES = np.array([0.01, 0.04, 0.15, 0.4, 0.7, 0.95])[:, None, None]
SIZES = np.array([0.03, 0.1, 0.2, 0.4, 0.8, 1.5, 3, 6])[:, None]
# Log price must gain this log-likelihood, and be this steep: with a slope near 1 its revenue is
# flat, and its best price could be anywhere.
LOGS_MUST_GAIN, LEAST_SLOPE_IN_LOGS = 1.0, 2.0
# The top price is typically this many times the best one, with this standard deviation in logs.
# Any other ratio has this share of the typical one's density.
TOP_TO_BEST, TOP_SPREAD, ANY_TOP = 3.5, 0.55, 0.07
# That counts fully up to the first of these rates of sale, and not at all from the second.
RARE = (0.25, 0.5)
ERRORS = np.linspace(-4, 4, 161)
MOST_STEPS, SETTLED = 20, 0.05


@dataclass(frozen=True)
class SparseLogit:
    scale: FeatureScale
    reference: float
    in_logs: bool
    weights: Array  # a, then c, then b

    @classmethod
    def of(
        cls,
        X: Array,
        prices: Array,
        sold: Array,
        counts: Array | None = None,
        top: float | None = None,
    ) -> Self:
        """`top` is the highest price that the seller would consider."""
        scale, reference = FeatureScale.of(X), reference_price(prices, sold)
        Z, outcomes, fits = scale(X), Outcomes.of(sold, counts), []
        for in_logs in (False, True):
            design = np.column_stack([np.ones(len(X)), _cuts(prices / reference, in_logs), Z])
            weights, with_slope = _fitted(design, outcomes)
            if top is not None:
                weights = _guided(weights, with_slope, outcomes.sale_rate, top / reference)
            loss = outcomes.loss(design @ weights) + LOGS_MUST_GAIN * in_logs
            if not in_logs or weights[1] > LEAST_SLOPE_IN_LOGS:
                fits.append((loss, cls(scale, reference, in_logs, weights)))
        return min(fits, key=lambda fit: fit[0])[1]

    def curves(self, X: Array) -> Curves:
        heights = (self.weights[0] + self.scale(X) @ self.weights[2:])[:, None]
        slope = self.weights[1]
        return lambda prices: expit(heights + slope * _cuts(prices / self.reference, self.in_logs))

    def chances(self, X: Array, prices: Array) -> Array:
        return self.curves(X)(prices)


def _cuts(shares: Array, in_logs: bool) -> Array:
    """How far prices lie below the reference, given as shares of it."""
    return -np.log(shares + PADDING) if in_logs else 1 - shares


def _fitted(design: Array, outcomes: Outcomes) -> tuple[Array, Array]:
    """The weights, and their covariances with the slope.

    It is Newton's method, under normal priors that are moved at each step to mimic the true ones.
    """
    features = design.shape[1] - 2
    centre = np.zeros(2 + features)
    # Until the outcomes show another slope, the usual price is taken to be the best one.
    centre[1] = 1 / max(1 - outcomes.sale_rate, LEAST_REFUSED)
    variances = np.append(SCALE**2, np.full(features, 1 / features))
    weights = np.zeros(len(centre))

    def loss(weights: Array) -> float:
        penalty = float(np.sum((weights - centre) ** 2 / variances)) / 2
        return outcomes.loss(design @ weights) + penalty

    def posterior() -> tuple[Array, Array]:
        covariance = inverse(gram + np.diag(1 / variances))
        return covariance @ (pull + centre / variances), np.diag(covariance)

    for _ in range(MOST_STEPS):
        residuals, information = outcomes.derivatives(design @ weights)
        weighted = design * np.sqrt(information)[:, None]
        gram = weighted.T @ weighted
        pull = residuals @ design + gram @ weights
        for _ in range(2):
            means, unsure = posterior()
            # Half of the way, since all move at once.
            variances[2:] = np.sqrt(variances[2:] * _ridge(means[2:], unsure[2:], variances[2:]))
        squares = (means - centre)[:2] ** 2 + unsure[:2]
        variances[:2] = (DEGREES * SCALE**2 + squares) / (DEGREES + 1)
        target = posterior()[0]
        target[1] = max(target[1], LEAST_SLOPE)
        weights, gain = towards(weights, target, loss)
        if gain < SETTLED:
            break
    weights[1] = max(weights[1], LEAST_SLOPE)
    return weights, inverse(gram + np.diag(1 / variances))[1]


def _guided(weights: Array, with_slope: Array, sale_rate: float, top: float) -> Array:
    """Rare sales say little of the slope, so the top price is taken as a hint of the best one."""
    rarity = np.interp(sale_rate, RARE, [1, 0])
    if not rarity:
        return weights
    slope, variance = weights[1], with_slope[1]
    slopes = slope + np.sqrt(variance) * ERRORS
    is_falling = slopes > LEAST_SLOPE / 6
    slopes, likelihood = slopes[is_falling], np.exp(-(ERRORS[is_falling] ** 2) / 2)
    best_prices = 1 / (slopes * (1 - sale_rate))
    prior = np.exp(-((np.log(TOP_TO_BEST * best_prices / top) / TOP_SPREAD) ** 2) / 2) + ANY_TOP
    guided = np.exp(np.average(np.log(slopes), weights=likelihood * prior))
    return np.asarray(weights + rarity * (guided - slope) * with_slope / variance)


def _ridge(means: Array, posterior: Array, prior: Array) -> Array:
    """The prior variances that give each weight the mean that the spike and slab would give it."""
    # What the outcomes and the other weights say of each, with its own prior taken out.
    noise = 1 / np.maximum(1 / posterior - 1 / prior, 1e-6)
    estimates = means * noise / posterior
    slab = SIZES**2 + noise
    log_factors = np.log(noise / slab) / 2 + estimates**2 * (1 / noise - 1 / slab) / 2
    if_in, if_out = np.log(SHARES) + log_factors, np.log(1 - SHARES)
    either = np.logaddexp(if_in, if_out)
    plausible = softmax(either.sum(axis=2, keepdims=True))
    kept = np.sum(plausible * np.exp(if_in - either) * SIZES**2 / slab, axis=(0, 1))
    return np.maximum(noise * kept / (1 - kept), 1e-9)
