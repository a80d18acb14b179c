"""The outcomes that the model keeps, and whether their order can be read as time."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.demand.likelihood import Offers
from pricelearn.demand.scales import reference_price

# Beyond the first number of rows, a history is thinned to the second. Half of those are the newest.
MOST_ROWS, THINNED_ROWS = 100_000, 80_000
# So many rows are sorted by a column if it has this correlation from one row to the next, and
# crosses its median no more often than this. A weekend, or a price for each day, crosses it often.
SORTED_FROM, SORTED, CROSSINGS = 50, 0.5, 8
# Outcomes that are this alike from one row to the next were sorted, day by day perhaps.
SORTED_OUTCOMES = 0.85
# So many equal outcomes in a row are no accident.
LONG_RUN = 100
# A level that spans this factor has moved much.
DRIFTED = 1.16
# Nobody could buy if a long run of refusals took the level down by this factor, or if the first
# prices spanned this factor in vain. The run is looked for among so many rows.
OUTAGE_FALL, OUTAGE_SPAN, OUTAGE_WITHIN = 20, 1000, 5000


class Column(IntEnum):
    """A row of history ends with these. The features stand before them."""

    PRICE = -4
    SOLD = -3
    LEVEL = -2
    APPETITE = -1


def features(rows: Array) -> Array:
    return rows[:, : Column.PRICE]


def as_rows(X: Array, prices: Array, sold: Array) -> Array:
    rows = np.ones((len(X), X.shape[1] + len(Column)))
    rows[:, : Column.PRICE], rows[:, Column.PRICE], rows[:, Column.SOLD] = X, prices, sold
    return rows


def as_offers(rows: Array) -> Offers:
    prices = rows[:, Column.PRICE] / rows[:, Column.LEVEL]
    # More interest than was expected is left for the fit to take up.
    appetite = np.minimum(rows[:, Column.APPETITE], 1)
    return Offers(features(rows), prices, rows[:, Column.SOLD], appetite)


@dataclass(frozen=True)
class Takings:
    """What the offers have brought in. Prices are divided by the level."""

    sale_rate: float
    revenue: float  # per offer
    cheapest: float  # of the prices that sold, but for a few
    dearest: float

    @classmethod
    def of(cls, offers: Offers) -> Self:
        reference = reference_price(offers.prices, offers.sold)
        # The limits keep a mistyped price, or a lack of sales, from setting the scales.
        paid = offers.prices[offers.sold == 1].clip(reference / 1000, 30 * reference)
        revenue = max(paid.sum() / len(offers.sold), reference / 100)
        cheapest, dearest = (
            np.quantile(paid, [0.02, 1]) if len(paid) else (reference / 100, reference)
        )
        return cls(float(offers.sold.mean()), float(revenue), float(cheapest), float(dearest))


def survivors(count: int, rng: np.random.Generator) -> Array:
    """The rows to keep of so many, in their order."""
    if count <= MOST_ROWS:
        return np.arange(count)
    older = count - THINNED_ROWS // 2
    drawn = np.sort(rng.choice(older, THINNED_ROWS // 2, replace=False))
    return np.append(drawn, np.arange(older, count))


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


def has_drifted(rows: Array) -> bool:
    """Whether the level has moved much in the later half of the rows."""
    low, high = np.quantile(rows[len(rows) // 2 :, Column.LEVEL], [0.1, 0.9])
    return bool(high > DRIFTED * low)


def closed_so_far(rows: Array) -> bool:
    """Whether nothing has sold yet, though prices went next to nothing."""
    if len(rows) < LONG_RUN or rows[:, Column.SOLD].any():
        return False
    low, high = np.quantile(rows[:, Column.PRICE], [0.1, 1])
    return bool(OUTAGE_SPAN * low < high)


def closed_since(rows: Array) -> int | None:
    """The row from which nobody could buy, if the last rows show an outage."""
    recent = rows[-OUTAGE_WITHIN:]
    sales = np.flatnonzero(recent[:, Column.SOLD])
    if len(sales) and recent[sales[-1], Column.LEVEL] > OUTAGE_FALL * recent[-1, Column.LEVEL]:
        return len(rows) - len(recent) + int(sales[-1]) + 1
    return None


def reported_apart(earlier: Array, outcomes: Array) -> bool:
    """Whether `outcomes` look like the sales alone, or the refusals alone, of a mixed lot."""
    if (outcomes != outcomes[0]).any():
        return False
    run = earlier[-LONG_RUN:]
    if len(run) == LONG_RUN and not np.ptp(run):
        return bool(run[0] != outcomes[0])
    return len(outcomes) >= LONG_RUN
