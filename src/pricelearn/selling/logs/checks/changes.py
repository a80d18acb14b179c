"""A price that is an earlier one plus a random change, where the earlier price is not named.

Only the change was then drawn at random. A model would take the differences between the earlier
prices for a test too.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.core.slopes import Slope, slope
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.quotes import CLEAR, LEAST_BIAS, SUSPICIOUS
from pricelearn.selling.logs.checks.undoing import Change, as_arms, change_in
from pricelearn.selling.logs.column_names import names_a_change
from pricelearn.selling.logs.findings import Finding, Severity, flag

# The earlier prices matter once they make this share of the differences between similar customers.
LEAST_REST = 0.1


def changes_of_an_unknown_price(evidence: Evidence) -> Iterator[Finding]:
    for column in evidence.plain_features:
        change = change_in(column, evidence.quotes)
        if change is None and _may_be_all_that_was_random(column, evidence):
            change = as_arms(column, evidence.quotes)
        if change:
            yield from _findings(column, change, _gap_as_feature(change), evidence)
    for column, change in evidence.changes:
        if change:
            yield from _findings(column, change, _gap_as_unnamed(change), evidence)


def _may_be_all_that_was_random(column: pd.Series, evidence: Evidence) -> bool:
    """The arms of a test are about equally large, as classes of customers seldom are."""
    sizes = column.value_counts().loc[lambda counts: counts > 0]
    is_balanced = sizes.max() <= 2 * sizes.min()
    return is_balanced and evidence.log.roles.is_randomised and not evidence.looks_designed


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
