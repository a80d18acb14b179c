"""The outcomes that the model keeps, and whether their order can be read as time."""

from enum import IntEnum

import numpy as np

from pricelearn.core.arrays import Array

# Beyond the first number of rows, a history is thinned to the second. Half of those are the newest.
MOST_ROWS, THINNED_ROWS = 100_000, 80_000
# So many rows are grouped by a column if it has this correlation from one row to the next.
GROUPED_FROM, GROUPED = 50, 0.5
# So many equal outcomes in a row suggest that sales and refusals are reported apart.
LONG_RUN = 100


class Column(IntEnum):
    """A row of history ends with these. The features stand before them."""

    PRICE = -4
    SOLD = -3
    LEVEL = -2
    APPETITE = -1


def features(rows: Array) -> Array:
    return rows[:, : Column.PRICE]


def as_rows(X: Array, prices: Array, sold: Array) -> Array:
    return np.column_stack([X, prices, sold, np.ones((len(X), 2))])


def survivors(count: int, rng: np.random.Generator) -> Array:
    """The rows to keep of so many, in their order."""
    if count <= MOST_ROWS:
        return np.arange(count)
    older = count - THINNED_ROWS // 2
    drawn = np.sort(rng.choice(older, THINNED_ROWS // 2, replace=False))
    return np.append(drawn, np.arange(older, count))


def is_grouped(columns: Array) -> bool:
    """Whether any column is sorted, or comes in long stretches of like values."""
    if len(columns) < GROUPED_FROM:
        return False
    signs = np.sign(columns - np.median(columns, axis=0))
    signs -= signs.mean(axis=0)
    return bool(((signs[1:] * signs[:-1]).sum(axis=0) > GROUPED * (signs**2).sum(axis=0)).any())


def reported_apart(earlier: Array, outcomes: Array) -> bool:
    """Whether `outcomes` look like the sales alone, or the refusals alone, of a mixed lot."""
    if np.ptp(outcomes):
        return False
    run = earlier[-LONG_RUN:]
    if len(run) == LONG_RUN and not np.ptp(run):
        return bool(run[0] != outcomes[0])
    return len(outcomes) >= LONG_RUN
