"""Whether a column moves both prices and sales, so that its effect passes for the price's."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.advice.checks.explaining import View, explained_share, slope, views
from pricelearn.advice.column_names import TEST_ARM, mentions
from pricelearn.advice.roles import Roles
from pricelearn.core.arrays import Array
from pricelearn.tabular.table import plain_name

# A column is looked at more closely once it explains this share of the prices.
LEAST_EXPLAINED, MUCH_EXPLAINED = 0.02, 0.2
# Holding it fixed must move the elasticity by this much, and by so many standard errors.
LEAST_BIAS, CLEAR, SUSPICIOUS = 0.2, 3.5, 2.5
# Labels that have one price each may be the arms of a test, if they are no more than these.
MOST_ARMS = 12
FEWEST_ROWS = 30


class Quotes(NamedTuple):
    shares: Array  # the prices, as shares of the reference price
    offsets: Array  # their logarithms, less those of the usual prices
    # Sales less the model's, over the mean sales, so that a slope on the offsets is an elasticity.
    surprise: Array


class Suspicion(NamedTuple):
    is_clear: bool
    share: float  # of the differences in price that the column explains
    as_labels: bool


def suspicion_of(column: pd.Series, quotes: Quotes, roles: Roles) -> Suspicion | None:
    """The strongest under any view of the column, among the rows where it is not blank."""
    rows = column.notna().to_numpy()
    if rows.sum() < FEWEST_ROWS:
        return None
    quotes = Quotes(*(values[rows] for values in quotes))
    found = (_suspicion(str(column.name), view, quotes, roles) for view in views(column[rows]))
    return max(filter(None, found), default=None)


def _suspicion(name: str, view: View, quotes: Quotes, roles: Roles) -> Suspicion | None:
    """Compares the effect of the part of the price that the column explains with the rest's."""
    predicted = view.predict(quotes.offsets)
    share = explained_share(quotes.offsets, predicted)
    if share <= LEAST_EXPLAINED:
        return None
    clear = Suspicion(True, share, view.is_labels)
    is_declared = plain_name(name) in map(plain_name, [roles.customer_id, roles.date])
    if view.is_labels and _fixes_the_price(view, quotes):
        if is_declared:
            return None
        if len(np.unique(view.codes)) <= MOST_ARMS:
            return None if roles.is_randomised or mentions(name, TEST_ARM) else clear
    groups = view.codes if is_declared and view.is_labels else None
    difference = slope(quotes.surprise, predicted, quotes.offsets, groups=groups)
    matters = abs(difference.value) * share > LEAST_BIAS
    if matters and abs(difference.score) > CLEAR:
        return clear
    if share <= MUCH_EXPLAINED:
        return None
    # Sixty accounts with a price each are sixty observations, however many rows they fill.
    are_clusters = view.is_labels and not is_declared
    if are_clusters and explained_share(quotes.surprise, view.predict(quotes.surprise)):
        return clear
    is_suspect = matters and abs(difference.score) > SUSPICIOUS
    return clear._replace(is_clear=False) if is_suspect else None


def _fixes_the_price(view: View, quotes: Quotes) -> bool:
    return bool(pd.Series(quotes.shares).groupby(view.codes).nunique().max() == 1)
