"""The hot path, compiled: a stable sort of each query's distances in linear expected time.

A row's key holds its rounded distance in the high bits and its number in the low ones. A counting
sort puts the keys into nearly the right order, and a few rounds of swaps, which need no branches,
mend most of the rest. An insertion sort on the exact distances finishes. Equal distances keep the
order of their rows, which is the tie rule. Indices are unsigned to spare a check for negative ones.
"""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper, reordered

# Beyond this many bits for a row's number, a key of 32 would leave too few for its distance.
MOST_ROW_BITS = 15
# A distance is rounded in single precision, which has this many bits.
MOST_LEVEL_BITS = 24
SWAP_ROUNDS = 4
# Beyond this much insertion work the distances are clustered, and the query is left unranked.
MOVES_PER_POINT = 32


def sums_by_buckets(
    columns: Array, y: Array, queries: Array, own_rows: Array, weights: Array, jackknife: bool
) -> tuple[Array, Array]:
    """The sums, and whether each query was ranked. The sums of any other are not set."""
    row_bits = len(y).bit_length()
    keys = np.empty((2, len(y)), np.uint32 if row_bits <= MOST_ROW_BITS else np.uint64)
    level_bits = min(8 * keys.itemsize - row_bits, MOST_LEVEL_BITS)
    bucket_bits = min(row_bits - 1, level_bits)
    # Features are taken three at a time.
    padding = -len(columns) % 3
    columns, queries = (
        np.pad(columns, [(0, padding), (0, 0)]),
        np.pad(queries, [(0, 0), (0, padding)]),
    )
    sums, ranked = np.empty((len(queries), len(weights))), np.empty(len(queries), bool)
    _write_sums(
        columns,
        y,
        queries,
        own_rows,
        weights,
        jackknife,
        (row_bits, level_bits, bucket_bits),
        (np.empty(len(y)), keys, np.empty(1 << bucket_bits, np.uint32)),
        sums,
        ranked,
    )
    return sums, ranked


@compiled
def _write_sums(
    columns: Array,
    y: Array,
    queries: Array,
    own_rows: Array,
    weights: Array,
    jackknife: bool,
    bits: tuple[int, int, int],
    scratch: tuple[Array, Array, Array],
    sums: Array,
    ranked: Array,
) -> None:
    row_bits, level_bits, bucket_bits = bits
    distances, keys, starts = scratch
    unsorted, order = keys[0], keys[1]
    row_mask = np.uint64((1 << row_bits) - 1)
    bucket_shift = np.uint64(row_bits + level_bits - bucket_bits)
    for q in range(len(queries)):
        _write_distances(columns, queries[q], distances)
        if own_rows[q] >= 0:
            distances[own_rows[q]] = np.inf
        _write_keys(distances, row_bits, level_bits, unsorted)
        _counting_sort(unsorted, bucket_shift, starts, order)
        for _ in range(SWAP_ROUNDS):
            _swap_pairs(order)
            _swap_pairs(order[1:])
        ranked[q] = _insertion_sort(order, row_mask, distances)
        for k in range(len(weights) - jackknife):
            sums[q, k] = _weighted_sum(weights[k], y, order, row_mask)
        if jackknife:
            sums[q, -1] = _deletion_spread(weights[-1], y, order, row_mask)


@helper
def _write_distances(columns: Array, query: Array, distances: Array) -> None:
    for j in range(0, len(query), 3):
        a, b, c = query[j], query[j + 1], query[j + 2]
        for i in range(len(distances)):
            total = distances[i] if j else 0.0
            total += (columns[j, i] - a) ** 2
            total += (columns[j + 1, i] - b) ** 2
            distances[i] = total + (columns[j + 2, i] - c) ** 2


@helper
def _write_keys(distances: Array, row_bits: int, level_bits: int, keys: Array) -> None:
    n = len(distances)
    # r / (r + typical) spreads distances r over [0, 1] whatever their unit or outliers.
    a, b, c = distances[0], distances[n // 2], distances[n - 1]
    typical = min(max(min(a, b), min(max(a, b), c), 1e-290), 1e290)
    scale, top, rows = 1 / typical, np.float32((1 << level_bits) - 1), 1 << row_bits
    for i in range(n):
        level = top - top / (np.float32(distances[i] * scale) + np.float32(1))
        keys[i] = np.int32(level) * rows + i


@helper
def _counting_sort(keys: Array, bucket_shift: int, starts: Array, order: Array) -> None:
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for key in keys:
        starts[key >> bucket_shift] += 1
    total = 0
    for bucket in range(len(starts)):
        size = starts[bucket]
        starts[bucket] = total
        total += size
    for key in keys:
        place = starts[key >> bucket_shift]
        starts[key >> bucket_shift] = place + 1
        order[place] = key


@helper
def _swap_pairs(keys: Array) -> None:
    for pair in range(len(keys) // 2):
        left, right = keys[2 * pair], keys[2 * pair + 1]
        keys[2 * pair] = min(left, right)
        keys[2 * pair + 1] = max(left, right)


@helper
def _insertion_sort(keys: Array, row_mask: int, distances: Array) -> bool:
    one = np.uint64(1)
    budget = MOVES_PER_POINT * len(keys)
    # Only a key above this one is surely farther than all before it.
    highest = keys[0] | row_mask
    for i in range(1, len(keys)):
        key = keys[i]
        if key > highest:
            highest = key | row_mask
            continue
        place, distance = np.uint64(i), distances[key & row_mask]
        while place > 0 and distances[keys[place - one] & row_mask] > distance:
            keys[place] = keys[place - one]
            place -= one
            budget -= 1
        keys[place] = key
        if budget < 0:
            return False
    return True


@reordered
def _weighted_sum(weights: Array, y: Array, order: Array, row_mask: int) -> float:
    total = 0.0
    for i in range(len(order)):
        total += weights[i] * y[order[i] & row_mask]
    return total


@helper
def _deletion_spread(weights: Array, y: Array, order: Array, row_mask: int) -> float:
    n = len(order)
    change = total = squares = 0.0
    for i in range(n - 2, -1, -1):
        change += weights[i] * (y[order[i + 1] & row_mask] - y[order[i] & row_mask])
        total += change
        squares += change * change
    return max(squares - total * total / n, 0.0)
