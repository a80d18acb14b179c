"""A column that moves both prices and sales, so that its effect passes for the price's.

The sign is that sales respond differently to the part of the price that the column explains than
to the rest of it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.slopes import slope
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.explaining import LEAST_EXPLAINED, View, explained_share, views
from pricelearn.selling.logs.checks.formulas import computed_from
from pricelearn.selling.logs.checks.quotes import CLEAR, FEWEST_ROWS, LEAST_BIAS, SUSPICIOUS, Quotes
from pricelearn.selling.logs.checks.remedies import remedy
from pricelearn.selling.logs.checks.undoing import MOST_ARMS, repeats_price
from pricelearn.selling.logs.column_names import TEST_ARM, mentions
from pricelearn.selling.logs.findings import Finding, Severity, flag
from pricelearn.selling.logs.roles import Roles
from pricelearn.selling.logs.time_feature import is_date
from pricelearn.tabular.table import plain_name

MUCH_EXPLAINED = 0.2
MOST_NAMED = 3


class Suspicion(NamedTuple):
    is_clear: bool
    share: float  # of the differences in price that the column explains
    as_labels: bool


def confounders(evidence: Evidence) -> Iterator[Finding]:
    quotes, roles, found = evidence.quotes, evidence.log.roles, []
    # A change to the price has a check and a remedy of its own.
    for column in (column for column, change in evidence.changes if change is None):
        if _is_unit_of_a_test(column, evidence):
            continue
        suspicion = _strongest_suspicion(column, quotes, roles)
        if suspicion and not _follows_from_price(column, evidence):
            found.append((suspicion, column))
    found.sort(key=lambda pair: pair[0], reverse=True)
    for (is_clear, share, as_labels), column in found[:MOST_NAMED]:
        message = (
            f"the column {column.name!r} explains {share:.{0 if share > 0.02 else 1}%} of the "
            f"differences in price between similar customers, and it "
            f"{'moves' if is_clear else 'may move'} sales too. The advice would mistake its "
            f"effect for that of the price. {remedy(column, quotes.prices, as_labels, roles)}"
        )
        yield Finding(Severity.STOP if is_clear else Severity.DOUBT, message)


def unexplained_times(evidence: Evidence) -> Iterator[Finding]:
    """The model allows for a trend, a season and weekends, but not busy hours or special days."""
    if not (name := (roles := evidence.log.roles).date):
        return
    suspicion = _strongest_suspicion(evidence.features[name], evidence.quotes, roles)
    if suspicion and suspicion.is_clear:
        message = (
            f"prices and sales both follow {name!r} in a way that no trend or season explains, as "
            "with busy hours or special days. Add a column that marks those to --features"
        )
        yield Finding(Severity.STOP, message)


def unnamed_trends(evidence: Evidence) -> Iterator[Finding]:
    if evidence.log.roles.date:
        return
    residuals = evidence.quotes.residuals
    for dates in filter(is_date, evidence.known_before):
        curves = (view for view in views(dates, evidence.quotes) if not view.is_labels)
        if any(explained_share(residuals, view.predict(residuals)) for view in curves):
            message = f"sales changed over time. For today's prices, add {flag('date', dates.name)}"
            yield Finding(Severity.NOTE, message)


def _is_unit_of_a_test(column: pd.Series, evidence: Evidence) -> bool:
    """Stores that each drew one of a few prices differ by chance, which intervals allow for."""
    log = evidence.log
    is_tested = log.roles.is_randomised and evidence.looks_designed
    return is_tested and log.grouped_by == (column.name,)


def _follows_from_price(column: pd.Series, evidence: Evidence) -> bool:
    if column.dtype != float:
        return False
    return repeats_price(column, evidence.quotes.prices) or bool(computed_from(column, evidence))


def _strongest_suspicion(column: pd.Series, quotes: Quotes, roles: Roles) -> Suspicion | None:
    """Under any view of the column, among the rows where it is not blank."""
    rows = column.notna().to_numpy()
    if rows.sum() < FEWEST_ROWS:
        return None
    name, quotes = str(column.name), quotes.take(rows)
    found = (_suspicion(name, view, quotes, roles) for view in views(column[rows], quotes))
    return max(filter(None, found), default=None)


def _suspicion(name: str, view: View, quotes: Quotes, roles: Roles) -> Suspicion | None:
    predicted = view.predict(quotes.offsets)
    if not (share := explained_share(quotes.offsets, predicted)):
        return None
    clear = Suspicion(True, share, view.is_labels)
    is_declared = plain_name(name) in map(plain_name, [roles.customer_id, roles.date])
    if view.is_labels and _fixes_the_price(view, quotes):
        if is_declared:
            return None
        if len(np.unique(view.codes)) <= MOST_ARMS:
            return None if roles.is_randomised or mentions(name, TEST_ARM) else clear
    groups = view.codes if is_declared and view.is_labels else quotes.groups
    gap = slope(quotes.residuals, predicted, quotes.offsets, groups=groups)
    # If the column is what misleads, it moves the elasticity by this much.
    biases = abs(gap.value) * share > LEAST_BIAS and share > LEAST_EXPLAINED
    if biases and abs(gap.score) > CLEAR:
        return clear
    # Sixty accounts with a price each are sixty observations, however many rows they fill.
    are_clusters = view.is_labels and not is_declared and share > MUCH_EXPLAINED
    if are_clusters and explained_share(quotes.residuals, view.predict(quotes.residuals)):
        return clear
    may_bias = biases and share > MUCH_EXPLAINED and abs(gap.score) > SUSPICIOUS
    # Or else its part of the price is the random one, however small, and the rest misleads.
    rest_biases = abs(gap.value) * (1 - share) > LEAST_BIAS and abs(gap.score) > CLEAR
    return clear._replace(is_clear=False) if may_bias or rest_biases else None


def _fixes_the_price(view: View, quotes: Quotes) -> bool:
    return bool(pd.Series(quotes.shares).groupby(view.codes).nunique().max() == 1)
