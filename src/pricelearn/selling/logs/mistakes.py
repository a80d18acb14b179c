"""Rows that are probably mistakes: placeholders, dates far from the rest, and copies."""

import re

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.time_feature import as_numbers

MOST_NAMED = 5
NINES, FAR_ABOVE = re.compile(r"9{3,}\.(00|90|99)"), 4
# At each end, so many days or this share may be odd. A gap parts them from the rest that is wider
# than any there, than this share of the rest's span, and than so many days or periods.
FEW, FEW_SHARE = 3, 0.01
WIDE_GAP, LEAST_GAP = 0.1, 30
# More than this share of the rows is a spell of its own, and no slip or placeholder.
MOST_ODD = 0.1
# Copies matter from this share of rows, beyond those that chance would give.
MOST_COPIED = 0.03


def named_rows(odd: pd.Series, complaint: str) -> list[Finding]:
    """`odd` holds the values, by their rows in the file."""
    odd = odd[~odd.index.duplicated()].sort_index()
    if odd.empty:
        return []
    style = "g" if odd.dtype == float else "%Y-%m-%d"
    named = [f"{value:{style}} in row {row}" for row, value in odd.iloc[:MOST_NAMED].items()]
    more = " and more" if len(odd) > MOST_NAMED else ""
    message = f"{len(odd):,} {complaint}, and may be mistyped: {', '.join(named)}{more}"
    return [Finding(Severity.NOTE, message)]


def placeholders(amounts: pd.Series) -> pd.Index:
    """The rows with a number such as 999 or 9999.99, if it is far above every other."""
    top = amounts.max()
    is_far = top > FAR_ABOVE * amounts[amounts < top].max()
    return amounts.index[(amounts == top) & (is_far and bool(NINES.fullmatch(f"{top:.2f}")))]


def odd_dates(dates: pd.Series) -> pd.Series:
    """One mistyped year would otherwise set the present, or the length of the trend."""
    days = as_numbers(dates)
    ordered = np.unique(np.floor(days))
    few = max(FEW, int(FEW_SHARE * len(ordered)))
    bulk = ordered[few:-few]
    if len(bulk) <= 2 * few:
        return dates.iloc[:0]
    widest = max(2 * np.diff(bulk).max(), WIDE_GAP * np.ptp(bulk), LEAST_GAP)
    spells = np.append(0, np.cumsum(np.diff(ordered) > widest))
    main = ordered[spells == spells[few]]
    odd = dates[~np.floor(days).between(main[0], main[-1])]
    return odd if len(odd) <= MOST_ODD * len(dates) else dates.iloc[:0]


def copies(X: Array, prices: Array, outcomes: Array) -> Array:
    """The rows that repeat earlier ones, if they are too many, and too alike, to be chance."""
    customers = pd.util.hash_pandas_object(pd.DataFrame(X, copy=False), index=False).to_numpy()
    order = np.random.default_rng(0).permutation(len(X))

    def repeats(*columns: Array) -> Array:
        return pd.DataFrame(dict(enumerate([customers, *columns]))).duplicated().to_numpy()

    like_offers, whole = repeats(prices).sum(), repeats(prices, outcomes)
    many = whole.sum() - repeats(prices[order]).sum() > MOST_COPIED * len(X)
    # Offers that are alike by a tariff still differ in their outcomes, and copies do not.
    differ_by_chance = like_offers - repeats(prices, outcomes[order]).sum()
    alike = differ_by_chance > 10 * (like_offers - whole.sum() + 1)
    return whole & (many and alike)
