"""Whether a column is a change that was made to the price, and how to undo it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array, standardised
from pricelearn.core.slopes import slope
from pricelearn.selling.logs.checks.quotes import CLEAR, FEWEST_ROWS, SUSPICIOUS, Quotes
from pricelearn.selling.logs.column_names import DISCOUNT, EXPERIMENT, mentions, names_a_change

# From a price and its change, back to the earlier price.
UNDOINGS: dict[str, Callable[[Array, Array], Array]] = {
    "price / (1 + {} / 100)": lambda price, change: price / (1 + change / 100),
    "price / (1 - {} / 100)": lambda price, change: price / (1 - change / 100),
    "price / (1 + {})": lambda price, change: price / (1 + change),
    "price / (1 - {})": lambda price, change: price / (1 - change),
    "price / {}": lambda price, change: price / change,
    "price / ({} / 100)": lambda price, change: price / (change / 100),
    "price - {}": lambda price, change: price - change,
    "price + {}": lambda price, change: price + change,
}
# A typical change moves the price by less than this, in logarithms.
LARGEST = 0.5
MOST_ARMS = 12


class Change(NamedTuple):
    rows: pd.Index  # those where the column is not blank
    quotes: Quotes  # theirs
    part: Array  # of their log prices, which the column makes
    formula: str | None  # for the earlier price; None if the column only labels the changes


def change_in(column: pd.Series, quotes: Quotes) -> Change | None:
    rows = column.notna().to_numpy()
    is_named_so = names_a_change(column.name) or mentions(column.name, DISCOUNT)
    if column.dtype == float and rows.sum() >= FEWEST_ROWS and column.nunique() > 1:
        changes, own = column[rows], quotes.take(rows)
        has_steps = is_named_so or column.nunique() > 2
        is_candidate = has_steps and not repeats_price(changes, own.prices)
        if is_candidate and (change := _undone(changes, own, is_named_so)):
            return change
    is_named_as_arms = mentions(column.name, EXPERIMENT) or names_a_change(column.name)
    return as_arms(column, quotes) if is_named_as_arms else None


def _undone(column: pd.Series, quotes: Quotes, is_named_so: bool) -> Change | None:
    """A random change is unrelated to the earlier price that undoing it leaves, and to all else."""
    # An amount as a share of the price moves with the price, even if the amount itself does not.
    is_in_price = abs(slope(np.log(quotes.shares), column.to_numpy()).score) > SUSPICIOUS
    found = {}
    for formula, undo in UNDOINGS.items():
        with np.errstate(all="ignore"):
            part = np.log(quotes.prices / undo(quotes.prices, column.to_numpy()))
        if not (np.isfinite(part).all() and np.median(np.abs(part)) < LARGEST):
            continue
        # It is 0 for a random change, and -1 for a column that the price does not follow at all.
        relation = slope(np.log(quotes.shares) - part, part)
        if is_named_so:
            is_random = relation.error < 1
        else:
            is_sure = abs(relation.value) < 1 / 3 and relation.error < 1 / SUSPICIOUS
            is_random = is_sure and is_in_price and _ignores_features(part, quotes.X)
        if is_random and abs(relation.score) < 3:
            formula = formula.format(column.name)
            found[abs(relation.value)] = Change(column.index, quotes, part, formula)
    return found[min(found)] if found else None


def _ignores_features(part: Array, X: Array) -> bool:
    """Apart from its own column, if it is a feature."""
    correlations = np.abs(standardised(part) @ standardised(X)) / len(part)
    return bool((correlations[correlations < 0.7] * np.sqrt(len(part)) < CLEAR).all())


def as_arms(column: pd.Series, quotes: Quotes) -> Change | None:
    """A few labels whose prices clearly differ."""
    if column.isna().any() or not 1 < column.nunique() <= MOST_ARMS:
        return None
    log_prices = pd.Series(np.log(quotes.shares))
    part = log_prices.groupby(column, observed=True).transform("mean").to_numpy()
    is_clear = part.var() * len(part) > CLEAR**2 * column.nunique() * log_prices.var()
    return Change(column.index, quotes, part - part.mean(), None) if is_clear else None


def repeats_price(column: pd.Series, prices: Array) -> bool:
    """Whether it only rises or only falls with the price, as a price with tax does."""
    rows = np.flatnonzero(column.notna())
    values = column.to_numpy()[rows]
    return any(
        (np.diff((sign * values)[np.lexsort([sign * values, prices[rows]])]) >= 0).all()
        and column.groupby(prices).nunique().max() <= 1
        for sign in (1, -1)
    )
