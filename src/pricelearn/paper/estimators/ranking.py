"""Weighted sums of responses ordered by distance from each query."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pricelearn.core.arrays import Array

# Smaller samples are ranked in NumPy: the compiled kernel takes longer to load than it saves.
COMPILE_FROM = 200
# Distances at a time, where NumPy ranks them.
BLOCK = 40_000


def rank_weighted_sums(
    X: Array, y: Array, queries: Array | None, weights: Array, threads: int = 1
) -> Array:
    """For each query, the sum over i of `weights[..., i]` times the i-th nearest response.

    The order is that of equation (6), |x_(1) - x| <= ... <= |x_(n) - x|, in which
    equal distances keep the order of the rows of X. With `queries=None` each row of X is
    a query and ranks itself last. Several rows of weights share one ordering.
    """
    sums = _ranked(X, y, queries, np.atleast_2d(weights), threads, jackknife=False)
    return sums.reshape(len(sums), *weights.shape[:-1])


def sums_and_jackknife_errors(
    X: Array, y: Array, queries: Array, weights: Array, deleted_weights: Array, threads: int = 1
) -> tuple[Array, Array]:
    """The sums, and their delete-one standard errors, given the weights for n - 1 rows.

    Deleting the row of rank i and not that of rank i + 1 changes the sum by one weight times
    the difference of their responses. So one ordering gives all n deletions.
    """
    rows = np.array([weights, np.append(deleted_weights, 0)])
    sums, spread = _ranked(X, y, queries, rows, threads, jackknife=True).T
    return sums, np.sqrt((1 - 1 / len(y)) * spread)


def _ranked(
    X: Array, y: Array, queries: Array | None, weights: Array, threads: int, jackknife: bool
) -> Array:
    """With `jackknife`, the last row of weights gives the deletions' sum of squared deviations."""
    # Fresh copies of one type and layout, so that the kernel is compiled only once.
    columns, responses, rows = (
        np.array(array, dtype=float, order="C") for array in (X.T, y, weights)
    )
    if queries is None:
        return _sums(columns, responses, columns.T.copy(), np.arange(len(X)), rows, jackknife)

    def sums_for(part: Array) -> Array:
        return _sums(columns, responses, part, np.full(len(part), -1), rows, jackknife)

    distinct, inverse = _distinct_rows(queries)
    with ThreadPoolExecutor(threads) as pool:
        parts = (map if threads == 1 else pool.map)(sums_for, np.array_split(distinct, threads))
        return np.concatenate(list(parts))[inverse]


def _sums(
    columns: Array, y: Array, queries: Array, own_rows: Array, weights: Array, jackknife: bool
) -> Array:
    """`own_rows` holds the row that each query ranks last, or -1."""
    if len(y) < COMPILE_FROM:
        return _sums_by_argsort(columns, y, queries, own_rows, weights, jackknife)
    from pricelearn.paper.estimators.ranking_kernel import sums_by_buckets

    sums, ranked = sums_by_buckets(columns, y, queries, own_rows, weights, jackknife)
    left = ~ranked
    sums[left] = _sums_by_argsort(columns, y, queries[left], own_rows[left], weights, jackknife)
    return sums


def _distinct_rows(rows: Array) -> tuple[Array, Array]:
    """Markets calibrated on a small log send the same few customers again and again."""
    rows = np.ascontiguousarray(rows, dtype=float)
    # A quick way out, since sorting whole rows would take a twentieth of the ranking's time.
    if len(np.unique(rows[:, 0])) == len(rows):
        return rows, np.arange(len(rows))
    as_bytes = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, inverse = np.unique(as_bytes, return_index=True, return_inverse=True)
    return rows[first], inverse


def _sums_by_argsort(
    columns: Array, y: Array, queries: Array, own_rows: Array, weights: Array, jackknife: bool
) -> Array:
    sums = np.empty((len(queries), len(weights)))
    step = max(1, BLOCK // len(y))
    for start in range(0, len(queries), step):
        block, own = queries[start : start + step], own_rows[start : start + step]
        distances = np.zeros((len(block), len(y)))
        for column, values in zip(columns, block.T, strict=True):
            distances += np.square(column - values[:, None])
        distances[own >= 0, own[own >= 0]] = np.inf
        ranked = y[np.argsort(distances, axis=1, kind="stable")]
        sums[start : start + len(block)] = np.vecdot(ranked[:, None], weights)
        if jackknife:
            changes = np.cumsum(np.diff(ranked, prepend=ranked[:, :1]) * np.roll(weights[-1], 1), 1)
            sums[start : start + len(block), -1] = len(y) * changes.var(axis=1)
    return sums
