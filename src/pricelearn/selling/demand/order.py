"""Whether the order in which outcomes arrive can be read as time."""

from enum import Enum, auto

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.history import LONG_RUN, Column

# So many rows are sorted by a column if it has this correlation from one row to the next, and
# crosses its median no more often than this. A weekend, or a price for each day, crosses it often.
SORTED_FROM, SORTED, CROSSINGS = 50, 0.5, 8
# Outcomes that are this alike from one row to the next were sorted, day by day perhaps.
SORTED_OUTCOMES = 0.85
# Outcomes are compared in groups of so many.
NEIGHBOURS = 10
# The log-likelihood ratio from which refusals are taken to be late.
SURELY_LATE = 10.0


class Order(Enum):
    """What is known of some outcomes' order, from their offers."""

    KEPT = auto()
    UPSET = auto()
    UNKNOWN = auto()  # the offers were made elsewhere


def is_sorted(rows: Array) -> bool:
    """Whether the rows stand in the order of a column, or in a few groups of like values."""
    if len(rows) < SORTED_FROM:
        return False
    signs = np.sign(rows - np.median(rows, axis=0))
    signs -= signs.mean(axis=0)
    alike = (signs[1:] * signs[:-1]).sum(axis=0) / np.maximum((signs**2).sum(axis=0), 1e-9)
    crossings = np.count_nonzero(np.diff(signs, axis=0), axis=0)
    return bool(
        ((alike > SORTED) & (crossings <= CROSSINGS)).any() or alike[Column.SOLD] > SORTED_OUTCOMES
    )


def outcomes_are_sorted(rows: Array) -> bool:
    sold = rows[:, Column.SOLD]
    changes = np.count_nonzero(np.diff(sold))
    return len(rows) >= SORTED_FROM and changes < len(rows) * sold.var()


def reported_apart(earlier: Array, outcomes: Array) -> bool:
    """Whether `outcomes` look like the sales alone, or the refusals alone, of a mixed lot."""
    if (outcomes != outcomes[0]).any():
        return False
    run = earlier[-LONG_RUN:]
    if len(run) == LONG_RUN and not np.ptp(run):
        return bool(run[0] != outcomes[0])
    return len(outcomes) >= LONG_RUN


def opens_with_sales(chances: Array, sold: Array) -> bool:
    """Whether the first refusal came much later than these chances of a sale allow."""
    return bool(np.prod(chances[: sold.argmin()]) < np.exp(-SURELY_LATE))


def is_perverse(chances: Array, sold: Array) -> bool:
    """Whether, for a while, the offers that sold were less likely to than the refused ones beside.

    No drift does that. Late refusals do, since they answer the lower prices of an earlier time.
    """
    whole = len(sold) - len(sold) % NEIGHBOURS
    chances, sold = (column[:whole].reshape(-1, NEIGHBOURS) for column in (chances, sold))
    is_mixed = (np.ptp(sold, axis=1) > 0) & (np.ptp(chances, axis=1) > 0)
    products = _standardised(chances[is_mixed]) * _standardised(sold[is_mixed])
    scores = -np.sqrt(NEIGHBOURS - 1) * products.mean(axis=1)
    # Page's cumulative sum, for a mean score of 1 against one of 0.
    totals = np.cumsum(np.append(0, scores - 0.5))
    return bool(np.max(totals - np.minimum.accumulate(totals)) > SURELY_LATE)


def _standardised(rows: Array) -> Array:
    deviations = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(deviations / (deviations.std(axis=1, keepdims=True) + 1e-300))
