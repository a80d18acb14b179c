"""A price that is an earlier one plus a random change, where the earlier price is not named.

Only the change was then drawn at random. A model would take the differences between the earlier
prices for a test too.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array, standardised
from pricelearn.core.slopes import Slope, slope
from pricelearn.selling.logs.checks.evidence import (
    CLEAR,
    FEWEST_ROWS,
    LEAST_BIAS,
    SUSPICIOUS,
    Evidence,
    Quotes,
)
from pricelearn.selling.logs.checks.formulas import repeats_price
from pricelearn.selling.logs.column_names import DISCOUNT, EXPERIMENT, mentions, names_a_change
from pricelearn.selling.logs.findings import Finding, Severity, flag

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
# The earlier prices matter once they make this share of the differences between similar customers.
LEAST_REST = 0.1
MOST_ARMS = 12


class Change(NamedTuple):
    rows: pd.Index  # those where the column is not blank
    quotes: Quotes  # theirs
    part: Array  # of their log prices, which the column makes
    formula: str | None  # for the earlier price; None if the column only labels the changes


def changes_of_an_unknown_price(evidence: Evidence) -> Iterator[Finding]:
    for column in evidence.plain_features:
        change = change_in(column, evidence.quotes)
        if change is None and _may_be_all_that_was_random(column, evidence):
            change = _as_arms(column, evidence.quotes)
        if change:
            yield from _findings(column, change, _gap_as_feature(change), evidence)
    for column in evidence.known_before:
        if change := change_in(column, evidence.quotes):
            yield from _findings(column, change, _gap_as_unnamed(change), evidence)


def _may_be_all_that_was_random(column: pd.Series, evidence: Evidence) -> bool:
    """The arms of a test are about equally large, as classes of customers seldom are."""
    sizes = column.value_counts().loc[lambda counts: counts > 0]
    is_balanced = sizes.max() <= 2 * sizes.min()
    return is_balanced and evidence.log.roles.is_randomised and not evidence.looks_designed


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
    return _as_arms(column, quotes) if is_named_as_arms else None


def _undone(column: pd.Series, quotes: Quotes, is_named_so: bool) -> Change | None:
    """A random change is unrelated to the earlier price that undoing it leaves, and to all else."""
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
            is_random = is_sure and _ignores_features(part, quotes.X)
        if is_random and abs(relation.score) < 3:
            formula = formula.format(column.name)
            found[abs(relation.value)] = Change(column.index, quotes, part, formula)
    return found[min(found)] if found else None


def _ignores_features(part: Array, X: Array) -> bool:
    """Apart from its own column, if it is a feature."""
    correlations = np.abs(standardised(part) @ standardised(X)) / len(part)
    return bool((correlations[correlations < 0.7] * np.sqrt(len(part)) < CLEAR).all())


def _as_arms(column: pd.Series, quotes: Quotes) -> Change | None:
    """A few labels whose prices clearly differ."""
    if column.isna().any() or not 1 < column.nunique() <= MOST_ARMS:
        return None
    log_prices = pd.Series(np.log(quotes.shares))
    part = log_prices.groupby(column, observed=True).transform("mean").to_numpy()
    is_clear = part.var() * len(part) > CLEAR**2 * column.nunique() * log_prices.var()
    return Change(column.index, quotes, part - part.mean(), None) if is_clear else None


def _gap_as_feature(change: Change) -> Slope | None:
    """The elasticity to the change less that to the rest of the price, if there is such a rest."""
    quotes = change.quotes
    if quotes.offsets.var() <= LEAST_REST * change.part.var():
        return None
    to_change, to_rest = slope(quotes.sales, change.part), slope(quotes.sales, quotes.offsets)
    # Prices follow many a feature that sales do not fall with, such as a size.
    gap = min(to_change.value - to_rest.value, 0)
    return Slope(gap, float(np.hypot(to_change.error, to_rest.error)))


def _gap_as_unnamed(change: Change) -> Slope | None:
    quotes = change.quotes
    explained = slope(quotes.offsets, change.part).value * change.part
    if np.var(quotes.offsets - explained) <= LEAST_REST * quotes.offsets.var() + 1e-12:
        return None
    return slope(quotes.residuals, change.part, quotes.offsets, groups=quotes.groups)


def _findings(
    column: pd.Series, change: Change, gap: Slope | None, evidence: Evidence
) -> Iterator[Finding]:
    if gap is None:
        return
    score = abs(gap.score) if abs(gap.value) > LEAST_BIAS else 0
    is_in_price = slope(np.log(change.quotes.shares), change.part).score > SUSPICIOUS
    least_score = SUSPICIOUS if change.formula else CLEAR
    if score > least_score or (is_in_price and names_a_change(column.name)):
        message = (
            f"the column {column.name!r} looks like a change to an earlier price, which is not "
            "named. If only the change was random, the advice would mistake the differences "
            f"between those earlier prices for a test. {_remedy(change, evidence)}, and keep "
            f"{column.name!r} out of the features"
        )
        is_clear = change.formula and score > CLEAR
        yield Finding(Severity.STOP if is_clear else Severity.DOUBT, message)


def _remedy(change: Change, evidence: Evidence) -> str:
    earlier = change.quotes.prices * np.exp(-change.part)
    for column in evidence.numbers:
        if np.allclose(column[change.rows], earlier, rtol=0.01):
            return f"Name the earlier price with {flag('reference-price', column.name)}"
    content = change.formula or "the price before the change"
    return f"Add a column that holds {content}, name it with --reference-price"
