"""Distributional nearest neighbours at any number of scales (Section 2.1 of the paper)."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array, spread
from pricelearn.paper.estimators.ranking import rank_weighted_sums

# Multiples of the scale rule that cross-validation chooses from.
CANDIDATE_FACTORS = 2.0 ** (np.arange(-2, 11) / 2)


def rank_weights(n: int, s: int) -> Array:
    """The chance that the i-th nearest of n points is the nearest in a subsample of s.

    Equation (9): the DNN estimate is the sum over i of C(n-i, s-1) / C(n, s) * g_(i), which equals
    the average (7) over all subsamples. The sum ends at n-s+1, where the paper prints n-s-1.
    The weights are built from the ratio of successive terms.
    """
    i = np.arange(1, n)
    weights = s / n * np.concatenate([[1.0], np.cumprod(np.maximum(n - i - s + 1, 0) / (n - i))])
    # Subnormal numbers would slow every later dot product.
    return np.where(weights < 1e-100, 0.0, weights)


def scale_coefficients(scales: Sequence[int], d: int) -> Array:
    """Coefficients that sum to 1 and cancel the bias terms s^(-2j/d), j = 1..l-1.

    For two scales they are those of equation (10): a_1 = 1 / (1 - (s_1/s_2)^(-2/d)), a_2 = 1 - a_1.
    """
    nodes = (np.asarray(scales) / min(scales)) ** (-2 / d)
    others = [np.delete(nodes, i) for i in range(len(nodes))]
    return np.array([np.prod(rest / (rest - own)) for own, rest in zip(nodes, others, strict=True)])


def combined_weights(n: int, scales: Sequence[int], d: int) -> Array:
    """Equation (10): TDNN(x) = a_1 DNN(x; s_1) + a_2 DNN(x; s_2), as one weight for each rank."""
    return scale_coefficients(scales, d) @ np.array([rank_weights(n, s) for s in scales])


def scale_rule(
    n: int, d: int, n_scales: int, factor: float = 1.0, ratio: float = 2.0
) -> tuple[int, ...]:
    """The paper's scales, in geometric progression from n^(d/(d+4l)).

    Theorems 6 and 7 have s = n^(d/(d+4)) for DNN, and s_1 = n^max(d/(d+8), 1/7) for TDNN.
    They are lowered to fit the sample, and are fewer where it has fewer than l points.
    """
    exponent = d / (d + 4 * n_scales)
    if n_scales > 1:
        exponent = max(exponent, 1 / 7)
    first = max(1, min(round(factor * n**exponent), int(n / ratio ** (n_scales - 1))))
    scales = [first]
    for _ in range(n_scales - 1):
        scales.append(max(scales[-1] + 1, round(scales[-1] * ratio)))
    return tuple(sorted({min(s, n) for s in scales}))


class NeighborMean:
    """The l-scale estimator with its scales set by rule, free of scikit-learn's import time."""

    def __init__(
        self,
        n_scales: int,
        factor: float = 1.0,
        ratio: float = 2.0,
        cross_validate: bool = False,
        standardise: bool = False,
    ) -> None:
        self.n_scales, self.factor, self.ratio = n_scales, factor, ratio
        self.cross_validate, self.standardise = cross_validate, standardise

    def fit(self, X: Array, y: Array) -> Self:
        self.units = spread(X) if self.standardise else 1.0
        self.X, self.y = X / self.units, y
        factors = self.factor * CANDIDATE_FACTORS if self.cross_validate else [self.factor]
        candidates = [
            scale_rule(len(X), X.shape[1], self.n_scales, factor, self.ratio) for factor in factors
        ]
        self.scales = candidates[0]
        if self.cross_validate:
            errors = self._leave_one_out(candidates) - y[:, None]
            self.scales = candidates[np.square(errors).sum(axis=0).argmin()]
        self.weights = combined_weights(len(X), self.scales, X.shape[1])
        return self

    def predict(self, X: Array) -> Array:
        return rank_weighted_sums(self.X, self.y, X / self.units, self.weights)

    def leave_one_out(self) -> Array:
        """The fit at each training row, from all the other rows."""
        return self._leave_one_out([self.scales])[:, 0]

    def _leave_one_out(self, candidates: Sequence[Sequence[int]]) -> Array:
        n, d = self.X.shape
        weights = np.zeros((len(candidates), n))
        for row, scales in zip(weights, candidates, strict=True):
            row[:-1] = combined_weights(n - 1, sorted({min(s, n - 1) for s in scales}), d)
        return rank_weighted_sums(self.X, self.y, None, weights)
