"""A price that is an earlier one times a random change, where the log lacks the earlier price.

Only the change was then drawn at random. A model would take the differences between the earlier
prices for a test too.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array, standardised
from pricelearn.core.slopes import Slope, slope
from pricelearn.logs.checks.evidence import (
    CLEAR,
    FEWEST_ROWS,
    LEAST_BIAS,
    SUSPICIOUS,
    Evidence,
    Quotes,
)
from pricelearn.logs.checks.formulas import repeats_price
from pricelearn.logs.column_names import DISCOUNT, EXPERIMENT, mentions, names_a_change
from pricelearn.logs.findings import Finding, Severity, flag

# From a price and its change, back to the earlier price.
UNDOINGS: dict[str, Callable[[Array, Array], Array]] = {
    "price / (1 + {} / 100)": lambda price, change: price / (1 + change / 100),
    "price / (1 - {} / 100)": lambda price, change: price / (1 - change / 100),
    "price / (1 + {})": lambda price, change: price / (1 + change),
    "price / (1 - {})": lambda price, change: price / (1 - change),
    "price / {}": lambda price, change: price / change,
    "price - {}": lambda price, change: price - change,
    "price + {}": lambda price, change: price + change,
}
# The earlier prices matter once they make this share of the differences between similar customers.
LEAST_REST = 0.1
MOST_ARMS = 12


class Change(NamedTuple):
    rows: pd.Index  # those where the column is not blank
    quotes: Quotes  # theirs
    part: Array  # of their log prices, which the column makes
    earlier: str  # how to find the earlier price


def changes_of_an_unknown_price(evidence: Evidence) -> Iterator[Finding]:
    columns = [(column, True) for column in evidence.plain_features]
    columns += [(column, False) for column in evidence.known_before]
    for column, is_feature in columns:
        change = change_in(column, evidence.quotes)
        if change and (severity := _severity(change, names_a_change(column.name), is_feature)):
            message = (
                f"the column {column.name!r} looks like a change to an earlier price, which is "
                "not named. If only the change was random, the advice would mistake the "
                f"differences between those earlier prices for a test. "
                f"{_remedy(change, evidence)}, and keep {column.name!r} out of the features"
            )
            yield Finding(severity, message)


def _remedy(change: Change, evidence: Evidence) -> str:
    earlier = change.quotes.prices * np.exp(-change.part)
    for column in evidence.numbers:
        if np.allclose(column[change.rows], earlier, rtol=0.01):
            return f"Name the earlier price with {flag('reference-price', column.name)}"
    return f"Add a column that holds {change.earlier}, name it with --reference-price"


def change_in(column: pd.Series, quotes: Quotes) -> Change | None:
    rows = column.notna().to_numpy()
    if rows.sum() < FEWEST_ROWS or column.nunique() < 2:
        return None
    column, quotes = column[rows], quotes.take(rows)
    is_named_so = names_a_change(column.name) or mentions(column.name, f"{DISCOUNT}|{EXPERIMENT}")
    if column.dtype == float and (is_named_so or _looks_drawn(column, quotes)):
        if repeats_price(column, quotes.prices):
            return None
        if change := _undone(column, quotes, is_named_so):
            return change
    if mentions(column.name, EXPERIMENT) and column.nunique() <= MOST_ARMS:
        log_prices = pd.Series(np.log(quotes.shares), column.index)
        part = log_prices.groupby(column, observed=True).transform("mean").to_numpy()
        if part.var() * len(part) > CLEAR**2 * column.nunique() * log_prices.var():
            return Change(column.index, quotes, part, "the price before the change")
    return None


def _looks_drawn(column: pd.Series, quotes: Quotes) -> bool:
    """A random change lies around none, or a factor around 1, and ignores the other features."""
    is_centred = column.min() <= 0 or 0.8 < column.median() < 1.25
    correlations = np.abs(standardised(column.to_numpy()) @ standardised(quotes.X)) / len(column)
    of_others = correlations[correlations < 0.99]
    return bool(is_centred and (of_others * np.sqrt(len(column)) < CLEAR).all())


def _undone(column: pd.Series, quotes: Quotes, is_named_so: bool) -> Change | None:
    """Undoing a random change leaves prices that ignore it."""
    changes, log_prices, found = column.to_numpy(), np.log(quotes.shares), {}
    before = slope(log_prices, changes)
    if not is_named_so and abs(before.score) < SUSPICIOUS:
        return None
    for formula, undo in UNDOINGS.items():
        with np.errstate(all="ignore"):
            part = np.log(quotes.prices / undo(quotes.prices, changes))
        if np.isfinite(part).all():
            after = slope(log_prices - part, changes)
            # Too small a part would pass for any column that prices hardly follow.
            undone = abs(before.value - after.value)
            least = before.error if is_named_so else max(2 * abs(after.value), before.error)
            if abs(after.score) < 3 and undone > least:
                found[abs(after.value)] = Change(
                    column.index, quotes, part, formula.format(column.name)
                )
    return found[min(found)] if found else None


def _severity(change: Change, is_named_so: bool, is_feature: bool) -> Severity | None:
    """By how differently sales respond to the change than to the rest of the price."""
    quotes, part, offsets = change.quotes, change.part, change.quotes.offsets
    if is_feature:
        to_change, to_rest = slope(quotes.sales, part), slope(quotes.sales, offsets)
        gap = Slope(to_change.value - to_rest.value, np.hypot(to_change.error, to_rest.error))
        has_rest = offsets.var() > LEAST_REST * part.var()
        # Prices follow many a feature that sales do not fall with, such as a size.
        differs = gap.value < -LEAST_BIAS
    else:
        gap = slope(quotes.surprise, part, offsets, groups=quotes.groups)
        has_rest = (
            1 - np.corrcoef(offsets, part)[0, 1] ** 2 > LEAST_REST if offsets.std() else False
        )
        differs = abs(gap.value) > LEAST_BIAS
    if has_rest and differs and abs(gap.score) > CLEAR:
        return Severity.STOP
    is_suspect = differs and abs(gap.score) > SUSPICIOUS
    is_in_price = is_named_so and slope(np.log(quotes.shares), part).score > SUSPICIOUS
    return Severity.DOUBT if has_rest and (is_suspect or is_in_price) else None
