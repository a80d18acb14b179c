"""Rows and features that would mislead a fit: odd prices, copies, and signs of the outcome."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from pricelearn.core.arrays import Array
from pricelearn.offers.findings import Finding, Kind
from pricelearn.offers.time_feature import as_numbers

TELLING = "all but gives the outcome away"
# A blank does so if it changes the odds of a sale by this factor, and a feature if it ranks this
# share of the pairs of a sale and a refusal rightly.
TELLING_ODDS, TELLING_AUC = 8, 0.98
MOST_NAMED, SAMPLE_ROWS = 5, 50_000
# Copies matter from this share of rows, beyond those that chance would give.
MOST_COPIED = 0.03


def odd_prices(prices: pd.Series) -> str:
    """`prices` are the odd ones, by their rows in the file."""
    named = ", ".join(f"{price:g} in row {row}" for row, price in prices.iloc[:MOST_NAMED].items())
    return (
        f"{len(prices):,} price(s) lie far from those of similar customers, and may be mistyped: "
        + named
        + " and more" * (len(prices) > MOST_NAMED)
    )


def _telling_blanks(features: pd.DataFrame, sold: Array) -> list[Finding]:
    found = []
    for name, blank in features.isna().items():
        counts = np.bincount(2 * blank.to_numpy() + sold.astype(int), minlength=4) + 0.5
        log_odds = abs(np.log(counts) @ [1, -1, -1, 1])
        clear = log_odds > 4 * np.sqrt((1 / counts).sum())
        if 0 < blank.mean() < 1 and clear and log_odds > np.log(TELLING_ODDS):
            message = (
                f"a blank in {name!r} {TELLING}: {sold[blank].mean():.1%} "
                f"accepted where it is blank, and {sold[~blank].mean():.1%} elsewhere. It was "
                "probably filled in after the sale; if so, leave this feature out"
            )
            found.append(Finding(Kind.FEATURE_FOLLOWS_SALE, message, name))
    return found


def telling_features(features: pd.DataFrame, sold: Array) -> list[Finding]:
    found = _telling_blanks(features, sold)
    rows = np.random.default_rng(0).permutation(len(sold))[:SAMPLE_ROWS]
    outcomes = pd.Series(sold[rows], features.index[rows])
    for name, values in features.iloc[rows].items():
        if not isinstance(values.dtype, pd.CategoricalDtype):
            scores = as_numbers(values).fillna(as_numbers(values).median()).fillna(0)
        elif 10 * values.nunique() <= len(values):
            scores = outcomes.groupby(values.cat.codes).transform("mean")
        else:
            continue
        if np.ptp(sold[rows]) and abs(roc_auc_score(outcomes, scores) - 0.5) > TELLING_AUC - 0.5:
            message = (
                f"the feature {name!r} {TELLING}, whatever the price. If it was not known before "
                "the sale, leave it out"
            )
            found.append(Finding(Kind.FEATURE_FOLLOWS_SALE, message, name))
    return found


def copies(X: Array, prices: Array, sold: Array) -> Array:
    """The rows that repeat earlier ones, if they are too many, and too alike, to be chance."""
    customers = pd.util.hash_pandas_object(pd.DataFrame(X, copy=False), index=False).to_numpy()
    order = np.random.default_rng(0).permutation(len(X))

    def repeats(*columns: Array) -> Array:
        return pd.DataFrame(dict(enumerate([customers, *columns]))).duplicated().to_numpy()

    offers, whole = repeats(prices).sum(), repeats(prices, sold)
    many = whole.sum() - repeats(prices[order]).sum() > MOST_COPIED * len(X)
    # Offers that are alike by a tariff still differ in their outcomes, and copies do not.
    alike = offers - repeats(prices, sold[order]).sum() > 10 * (offers - whole.sum() + 1)
    return whole & (many and alike)
