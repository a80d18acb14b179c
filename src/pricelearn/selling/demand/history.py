"""The outcomes that the model keeps, and what they show of drift and outages."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.likelihood import Offers
from pricelearn.selling.demand.scales import reference_price

# Beyond the first number of rows, a history is thinned to the second. Half of those are the newest.
MOST_ROWS, THINNED_ROWS = 100_000, 80_000
# So many equal outcomes in a row are no accident.
LONG_RUN = 100
# A level that spans this factor has moved much.
DRIFTED = 1.08
# Nobody could buy if a long run of refusals took the level down by this factor, or if the first
# prices spanned this factor in vain. The run is looked for among so many rows.
OUTAGE_FALL, OUTAGE_SPAN, OUTAGE_WITHIN = 20, 1000, 5000


class Column(IntEnum):
    """A row of history ends with these. The features stand before them."""

    PRICE = -5
    SOLD = -4
    LEVEL = -3  # the one that all customers share
    INTEREST_FACTOR = -2
    SEGMENTS_LEVEL = -1


def features(rows: Array) -> Array:
    return rows[:, : Column.PRICE]


def as_rows(X: Array, prices: Array, sold: Array) -> Array:
    rows = np.ones((len(X), X.shape[1] + len(Column)))
    rows[:, : Column.PRICE], rows[:, Column.PRICE], rows[:, Column.SOLD] = X, prices, sold
    return rows


def as_offers(rows: Array) -> Offers:
    prices = rows[:, Column.PRICE] / (rows[:, Column.LEVEL] * rows[:, Column.SEGMENTS_LEVEL])
    # More interest than was expected is left for the fit to take up.
    interest_factor = np.minimum(rows[:, Column.INTEREST_FACTOR], 1)
    return Offers(features(rows), prices, rows[:, Column.SOLD], interest_factor)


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


def up_to_last_sales(rows: Array, members: Array) -> Array:
    """The places of all rows but those of a segment that come after its last sale."""
    sales = members * rows[:, [Column.SOLD]]
    is_after_last_sale = np.cumsum(sales[::-1], axis=0)[::-1] == 0
    return np.flatnonzero(~(members & is_after_last_sale).any(axis=1))
