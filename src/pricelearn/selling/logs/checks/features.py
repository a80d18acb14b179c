"""Features that were filled in after the sale, or that should have been named as the date."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.explaining import LEAST_EXPLAINED, explained_share, views
from pricelearn.selling.logs.findings import Finding, Severity, flag
from pricelearn.selling.logs.time_feature import as_numbers, is_date

TELLING = "all but gives the outcome away"
# A blank does so if it changes the odds of a sale by this factor, and a feature if it ranks this
# share of the pairs of a sale and a refusal rightly.
TELLING_ODDS, TELLING_AUC = 8, 0.98


def features_after_sale(evidence: Evidence) -> Iterator[Finding]:
    sold = evidence.quotes.sold > 0
    if evidence.log.roles.offers or sold.all():
        return
    for name, column in evidence.features.items():
        if _blanks_tell(blank := column.isna().to_numpy(), sold):
            message = (
                f"a blank in {name!r} {TELLING}: {sold[blank].mean():.1%} accepted where it is "
                f"blank, and {sold[~blank].mean():.1%} elsewhere. It was probably filled in after "
                "the sale; if so, leave this feature out"
            )
            yield Finding(Severity.STOP, message)
        elif _values_tell(column, sold):
            message = (
                f"the feature {name!r} {TELLING}, whatever the price. If it was not known before "
                "the sale, leave it out"
            )
            yield Finding(Severity.STOP, message)


def _blanks_tell(blank: Array, sold: Array) -> bool:
    counts = np.bincount(2 * blank + sold, minlength=4) + 0.5
    log_odds = abs(np.log(counts) @ [1, -1, -1, 1])
    least = max(4 * np.sqrt((1 / counts).sum()), np.log(TELLING_ODDS))
    return bool(0 < blank.mean() < 1 and log_odds > least)


def _values_tell(column: pd.Series, sold: Array) -> bool:
    if column.dtype != "category":
        scores = as_numbers(column).fillna(as_numbers(column).median()).fillna(0)
    elif 10 * column.nunique() <= len(column):
        scores = pd.Series(sold).groupby(column.cat.codes).transform("mean")
    else:
        return False
    ranks = scores.rank()
    # The area under the ROC curve, less a half.
    excess = (ranks[sold].mean() - ranks[~sold].mean()) / len(ranks)
    return bool(abs(excess) > TELLING_AUC - 0.5)


def dates_as_features(evidence: Evidence) -> Iterator[Finding]:
    if evidence.log.roles.date:
        return
    log_prices = np.log(evidence.quotes.shares)
    for dates in filter(is_date, evidence.plain_features):
        guesses = (view.predict(log_prices) for view in views(dates, evidence.quotes))
        if any(explained_share(log_prices, guess) > LEAST_EXPLAINED for guess in guesses):
            message = (
                f"prices moved with {dates.name!r}, and as a feature it has each row priced for "
                f"its own date. For today's prices, name it with {flag('date', dates.name)}"
            )
            yield Finding(Severity.DOUBT, message)
