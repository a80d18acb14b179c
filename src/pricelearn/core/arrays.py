"""The array type used throughout, and checks on arrays that come from users."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricelearn.core.errors import InputError

Array = NDArray[Any]


def real(values: ArrayLike, name: str) -> Array:
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None


def finite(values: ArrayLike, name: str) -> Array:
    array = real(values, name)
    if not np.isfinite(array).all():
        row = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0, 0]
        raise InputError(f"{name} holds NaN or infinity in row {row}")
    return array


def as_contexts(X: ArrayLike, n_features: int) -> Array:
    # A sparse matrix, as one-hot encoders return.
    array = finite(X.toarray() if hasattr(X, "toarray") else X, "X")
    if array.ndim != 2 or array.shape[1] != n_features:
        raise InputError(f"X must have shape (rows, {n_features}), not {array.shape}")
    return np.ascontiguousarray(array)


def as_column(values: ArrayLike, name: str, rows: int) -> Array:
    array = finite(values, name)
    if array.shape != (rows,):
        raise InputError(f"{name} must have shape ({rows},), not {array.shape}")
    return array


def one_or_each(values: ArrayLike, name: str, rows: int) -> Array:
    """One number for all rows, or one for each."""
    array = finite(values, name)
    return as_column(array, name, rows) if array.ndim else np.full(rows, array)


def as_outcomes(sold: ArrayLike, rows: int) -> Array:
    array = as_column(sold, "sold", rows)
    wrong = (array != 0) & (array != 1)
    if wrong.any():
        row = wrong.argmax()
        raise InputError(f"sold must hold only 0 and 1, but row {row} is {array[row]:g}")
    return array


def spread(X: Array) -> Array:
    """Each column's standard deviation; infinite for a constant one, which thus scales to zero."""
    return np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), np.inf)


def standardised(X: Array) -> Array:
    return (X - X.mean(axis=0)) / spread(X)


def significant(values: Array, digits: int) -> Array:
    """Positive values, rounded to so many digits."""
    unit = 10.0 ** (digits - 1 - np.floor(np.log10(values)))
    return np.round(values * unit) / unit


class Rows:
    """A matrix that grows in amortised constant time per row."""

    def __init__(self, width: int) -> None:
        self._buffer = np.empty((0, width))
        self._size = 0

    def __len__(self) -> int:
        return self._size

    @property
    def values(self) -> Array:
        return self._buffer[: self._size]

    def append(self, rows: Array) -> None:
        start, self._size = self._size, self._size + len(rows)
        if self._size > len(self._buffer):
            self._buffer = np.resize(self._buffer, (2 * self._size, self._buffer.shape[1]))
        self._buffer[start : self._size] = rows

    def replace(self, rows: Array) -> None:
        self._buffer, self._size = rows, len(rows)
