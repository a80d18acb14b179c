"""The hot path, compiled: a stable sort of each query's distances in linear expected time.

A counting sort puts the distances into nearly the right order and an insertion sort finishes.
Both are stable, which is the tie rule. Indices are unsigned to spare a check for negative ones.
"""

import numpy as np
from numba import njit

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled

BUCKETS_PER_POINT = 3
# Beyond this much insertion work the distances are clustered, and a merge sort takes over.
MOVES_PER_POINT = 32


@compiled
def sums_by_buckets(
    columns: Array, y: Array, queries: Array, weights: Array, skip_own: bool, jackknife: bool
) -> Array:
    d, n = columns.shape
    sums = np.empty((len(queries), len(weights)))
    distances, ranked = np.empty(n), np.empty(n)
    buckets, order = np.empty(n, np.uint32), np.empty(n, np.uint32)
    starts = np.empty(BUCKETS_PER_POINT * n + 2, np.uint32)
    for q in range(len(queries)):
        distances[:] = 0.0
        for j in range(d):
            value = queries[q, j]
            for i in range(n):
                distances[i] += (columns[j, i] - value) ** 2
        if skip_own:
            distances[q] = np.inf
        _counting_sort(distances, buckets, starts, order)
        if not _insertion_sort(distances, order):
            for rank, row in enumerate(np.argsort(distances, kind="mergesort")):
                order[rank] = row
        for i in range(n):
            ranked[i] = y[order[i]]
        for k in range(len(weights) - jackknife):
            sums[q, k] = _dot(weights[k], ranked)
        if jackknife:
            sums[q, -1] = _deletion_spread(weights[-1], ranked)
    return sums


@njit(error_model="numpy")
def _counting_sort(distances: Array, buckets: Array, starts: Array, order: Array) -> None:
    n = len(distances)
    # r / (r + typical) spreads distances r over [0, 1] whatever their unit or outliers.
    a, b, c = distances[0], distances[n // 2], distances[n - 1]
    typical = min(max(min(a, b), min(max(a, b), c), 1e-290), 1e290)
    count = len(starts) - 2
    for i in range(n):
        buckets[i] = np.int32(count - count * (typical / (distances[i] + typical)))
    starts[:] = 0
    for i in range(n):
        starts[buckets[i]] += 1
    total = np.uint32(0)
    for bucket in range(len(starts)):
        size = starts[bucket]
        starts[bucket] = total
        total += size
    for i in range(n):
        place = starts[buckets[i]]
        order[place] = i
        starts[buckets[i]] = place + 1


@njit
def _insertion_sort(distances: Array, order: Array) -> bool:
    one = np.uint64(1)
    budget = MOVES_PER_POINT * len(order)
    largest = distances[order[0]]
    for i in range(1, len(order)):
        row = order[i]
        distance = distances[row]
        if distance >= largest:
            largest = distance
            continue
        place = np.uint64(i)
        while place > 0 and distances[order[place - one]] > distance:
            order[place] = order[place - one]
            place -= one
            budget -= 1
        order[place] = row
        if budget < 0:
            return False
    return True


@njit(fastmath={"reassoc", "contract"})
def _dot(weights: Array, values: Array) -> float:
    total = 0.0
    for i in range(len(values)):
        total += weights[i] * values[i]
    return total


@njit(error_model="numpy")
def _deletion_spread(weights: Array, ranked: Array) -> float:
    n = len(ranked)
    change = total = squares = 0.0
    for i in range(n - 2, -1, -1):
        change += weights[i] * (ranked[i + 1] - ranked[i])
        total += change
        squares += change * change
    return max(squares - total * total / n, 0.0)
