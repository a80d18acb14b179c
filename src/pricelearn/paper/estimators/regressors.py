"""The DNN family as scikit-learn regressors."""

import os
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.paper.estimators.dnn import combined_weights, scale_rule
from pricelearn.paper.estimators.ranking import rank_weighted_sums, sums_and_jackknife_errors


class _RankRegressor(RegressorMixin, BaseEstimator):
    n_jobs: int | None

    def _scales(self, n: int, d: int) -> Sequence[int]:
        raise NotImplementedError

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Store the sample, set `scales_` and `weights_`, and return the regressor itself.

        Parameters
        ----------
        X : array of shape (n, d)
            The features.
        y : array of shape (n,)
            The responses.
        """
        contexts, responses = validate_data(self, X, y, dtype=np.float64, y_numeric=True, copy=True)
        n, d = contexts.shape
        scales = tuple(self._scales(n, d))
        if max(scales) > n:
            raise InputError(f"a scale of {max(scales)} exceeds the sample: n_samples = {n}")
        if len(set(scales)) < len(scales):
            raise InputError(f"the scales must differ, but they are {scales}")
        self.X_, self.y_ = contexts, np.array(responses, dtype=np.float64)
        self.scales_ = scales
        self.weights_ = combined_weights(n, scales, d)
        return self

    def predict(self, X: ArrayLike, return_std: bool = False) -> Array | tuple[Array, Array]:
        """Weight the responses by the rank of their distance from each query.

        Parameters
        ----------
        X : array of shape (m, d)
            The queries.
        return_std : bool
            Also return each prediction's standard error, by the delete-one jackknife with the
            scales held fixed. It measures sampling noise and not bias, and tends to be a little
            too large.

        Returns
        -------
        predictions : array of shape (m,)
        errors : array of shape (m,)
            Only with `return_std`.
        """
        check_is_fitted(self)
        queries = validate_data(self, X, dtype=np.float64, reset=False)
        if not return_std:
            return rank_weighted_sums(self.X_, self.y_, queries, self.weights_, self._threads())
        n, d = self.X_.shape
        if max(self.scales_) >= n:
            raise InputError(
                f"the jackknife deletes a row, so every scale must be below n_samples = {n}, "
                f"but one is {max(self.scales_)}"
            )
        deleted = combined_weights(n - 1, self.scales_, d)
        return sums_and_jackknife_errors(
            self.X_, self.y_, queries, self.weights_, deleted, self._threads()
        )

    def _threads(self) -> int:
        if self.n_jobs is None:
            return 1
        if not isinstance(self.n_jobs, Integral) or self.n_jobs == 0:
            raise InputError(f"n_jobs must be None or a non-zero integer, not {self.n_jobs!r}")
        return max(1, self.n_jobs + (os.cpu_count() or 1) + 1) if self.n_jobs < 0 else self.n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        # The scale rules are rates, not tuned constants: on small samples they oversmooth.
        tags.regressor_tags.poor_score = True
        return tags


def _count(value: Any, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a positive integer, not {value!r}")
    return int(value)


class DNNRegressor(_RankRegressor):
    """The average of the nearest-neighbour estimates from all subsamples of size `s`.

    Distances are Euclidean on the columns as given. Of equally distant training rows,
    the earlier one counts as nearer.

    Parameters
    ----------
    s : int, optional
        The subsampling scale; by default round(n^(d/(d+4))).
    n_jobs : int, optional
        Threads used by `predict`; -1 for all cores.

    Examples
    --------
    >>> pl.DNNRegressor(s=2).fit([[0], [1], [2]], [3, 6, 9]).predict([[0]]).round(6)
    array([4.])
    """

    def __init__(self, s: int | None = None, *, n_jobs: int | None = None) -> None:
        self.s = s
        self.n_jobs = n_jobs

    def _scales(self, n: int, d: int) -> Sequence[int]:
        return scale_rule(n, d, 1) if self.s is None else [_count(self.s, "s")]


class TDNNRegressor(_RankRegressor):
    """Two `DNNRegressor` estimates, combined so that their first-order biases cancel.

    Parameters
    ----------
    s1, s2 : int, optional
        The two scales; by default s1 = round(n^max(d/(d+8), 1/7)) and s2 = 2 s1.
        Given s2 alone, s1 is half of it.
    n_jobs : int, optional
        Threads used by `predict`; -1 for all cores.

    Examples
    --------
    >>> X = np.linspace(0, 1, 201)[:, None]
    >>> model = pl.TDNNRegressor(s1=10).fit(X, X[:, 0] ** 2)
    >>> model.scales_, model.predict([[0.5]]).round(2)
    ((10, 20), array([0.25]))
    """

    def __init__(
        self, s1: int | None = None, s2: int | None = None, *, n_jobs: int | None = None
    ) -> None:
        self.s1 = s1
        self.s2 = s2
        self.n_jobs = n_jobs

    def _scales(self, n: int, d: int) -> Sequence[int]:
        if self.s1 is None and self.s2 is None:
            return scale_rule(n, d, 2)
        s1 = max(1, _count(self.s2, "s2") // 2) if self.s1 is None else _count(self.s1, "s1")
        return s1, 2 * s1 if self.s2 is None else _count(self.s2, "s2")


class MultiScaleDNNRegressor(_RankRegressor):
    """l `DNNRegressor` estimates, combined to cancel the bias up to order l - 1.

    Parameters
    ----------
    scales : sequence of int, optional
        Distinct scales; by default s, 2s, 4s, ... from s = round(n^max(d/(d+4l), 1/7)).
    n_scales : int
        l, used when `scales` is not given.
    n_jobs : int, optional
        Threads used by `predict`; -1 for all cores.

    Examples
    --------
    >>> X = np.linspace(0, 1, 201)[:, None]
    >>> pl.MultiScaleDNNRegressor(n_scales=3).fit(X, X[:, 0] ** 2).scales_
    (2, 4, 8)
    """

    def __init__(
        self, scales: Sequence[int] | None = None, *, n_scales: int = 3, n_jobs: int | None = None
    ) -> None:
        self.scales = scales
        self.n_scales = n_scales
        self.n_jobs = n_jobs

    def _scales(self, n: int, d: int) -> Sequence[int]:
        if self.scales is None:
            return scale_rule(n, d, _count(self.n_scales, "n_scales"))
        if np.ndim(self.scales) != 1 or len(self.scales) == 0:
            raise InputError(f"scales must be a non-empty sequence, not {self.scales!r}")
        return [_count(s, "each of scales") for s in self.scales]
