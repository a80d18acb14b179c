"""The posterior of a logistic regression with a normal prior, by Newton's method."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs, dtrtri
from scipy.special import expit

from pricelearn.core.arrays import Array

HALVINGS, MOST_STEPS = 12, 50


class Outcomes(NamedTuple):
    sold: Array
    counts: Array  # how many offers each row stands for

    @classmethod
    def of(cls, sold: Array, counts: Array | None = None) -> Self:
        return cls(sold, np.ones(len(sold)) if counts is None else counts)

    @property
    def sale_rate(self) -> float:
        return float(np.average(self.sold, weights=self.counts))

    def loss(self, log_odds: Array) -> float:
        softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds)))
        return float(self.counts @ (softplus - self.sold * log_odds))

    def derivatives(self, log_odds: Array) -> tuple[Array, Array]:
        """Each row's residual and information."""
        chances = expit(log_odds)
        return self.counts * (self.sold - chances), self.counts * chances * (1 - chances)


def ridge_fit(
    design: Array, outcomes: Outcomes, ridge: Array, start: Array, settled: float
) -> tuple[Array, Array]:
    """The weights and their precision. It stops once a step gains less than `settled`."""

    def loss(weights: Array) -> float:
        return outcomes.loss(design @ weights) + float(ridge @ weights**2) / 2

    weights = start
    for _ in range(MOST_STEPS):
        residuals, information = outcomes.derivatives(design @ weights)
        weighted = design * np.sqrt(information)[:, None]
        precision = weighted.T @ weighted + np.diag(ridge + 1e-9)
        gradient = residuals @ design - ridge * weights
        move = dpotrs(_factor(precision), gradient)[0]
        if gradient @ move / 2 < settled:
            return weights + move, precision
        weights = towards(weights, weights + move, loss)[0]
    return weights, precision


def inverse(precision: Array) -> Array:
    root = covariance_root(precision)
    return np.asarray(root @ root.T)


def covariance_root(precision: Array) -> Array:
    return np.asarray(dtrtri(_factor(precision))[0])


def _factor(precision: Array) -> Array:
    """Cholesky's, from the upper half. SciPy's usual checks take longer than a small one."""
    factor, failure = dpotrf(precision)
    if failure:
        raise np.linalg.LinAlgError("the precision is not positive definite")
    return np.asarray(factor)


def towards(point: Array, target: Array, loss: Callable[[Array], float]) -> tuple[Array, float]:
    """As far towards `target` as lowers the loss, and by how much it does."""
    start, step = loss(point), target - point
    for _ in range(HALVINGS):
        if (gain := start - loss(point + step)) > 0:
            return point + step, gain
        step = step / 2
    return point, 0.0
