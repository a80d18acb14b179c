"""Whether a column is computed from the price, as a margin or a gap to a rival is."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.quotes import FEWEST_ROWS
from pricelearn.selling.logs.column_names import suggests_formula
from pricelearn.selling.logs.findings import Finding, Severity

SAMPLE_ROWS = 2000
# A formula fits if it leaves this share of a column's variance, and far less than its parts do.
UNEXPLAINED, FAR_LESS = 0.02, 1 / 20
FORMULAS: list[Callable[[Array, Array], Array]] = [
    lambda price, other: price - other,
    lambda price, other: price / other,
    lambda price, other: other / price,
    lambda price, other: np.log(price / other),
    lambda price, other: price * other,
]
# From a price and a difference, a share or a percent, back to what the price was compared with.
INVERSES: list[Callable[[Array, Array], Array]] = [
    lambda price, gap: price - gap,
    lambda price, gap: np.log(price) - gap,
    lambda price, gap: np.log(price / (1 + gap)),
    lambda price, gap: np.log(price * (1 - gap)),
]


def features_computed_from_price(evidence: Evidence) -> Iterator[Finding]:
    for column in evidence.plain_features:
        if column.dtype == float and (source := computed_from(column, evidence)):
            message = (
                f"the feature {column.name!r} seems to be computed from {source}. It cannot stay "
                "as it is while the price changes, which the advice assumes. Leave it out, and use "
                "what it was computed from"
            )
            yield Finding(Severity.STOP, message)


def computed_from(column: pd.Series, evidence: Evidence) -> str | None:
    prices, offsets = evidence.quotes.prices, evidence.quotes.offsets
    if partner := _formula_partner(column, prices, evidence.numbers):
        return f"the price and {partner!r}"
    return "the price" if _moves_with_price(column, prices, offsets) else None


def _formula_partner(column: pd.Series, prices: Array, others: Iterable[pd.Series]) -> str | None:
    """The column that gives this one together with the price, and is the likelier original."""
    for other in others:
        if other.name == column.name:
            continue
        rows = np.flatnonzero(column.notna().to_numpy() & other.notna().to_numpy())[:SAMPLE_ROWS]
        own, partner = column.iloc[rows], other.iloc[rows]
        if len(rows) < FEWEST_ROWS or not _has_formula(own, prices[rows], partner):
            continue
        if _derivedness(own, prices[rows]) > _derivedness(partner, prices[rows]):
            return str(other.name)
    return None


def _moves_with_price(column: pd.Series, prices: Array, offsets: Array) -> bool:
    """For when the other part of the formula is not in the log. `offsets` are from usual prices."""
    rows = np.flatnonzero(column.notna())[:SAMPLE_ROWS]
    values, prices = column.to_numpy()[rows], prices[rows]
    if len(rows) < FEWEST_ROWS or column.nunique() < 3:
        return False
    explained = 1 - min(_unexplained(values, np.log(prices)), _unexplained(values, offsets[rows]))
    if explained < 0.1:
        return False
    if suggests_formula(column.name):
        return True
    # A gap has both signs, and undoing it leaves something that ignores the price.
    if min(np.mean(values < 0), np.mean(values > 0)) < 0.02:
        return False
    with np.errstate(all="ignore"):
        undone = [
            inverse(prices, values / unit) for inverse in INVERSES for unit in (1, -1, 100, -100)
        ]
    return any(_ignores(original, prices) for original in undone)


def _has_formula(column: pd.Series, prices: Array, other: pd.Series) -> bool:
    values, partner = column.to_numpy(), other.to_numpy()
    alone = min(_unexplained(values, prices), _unexplained(values, partner))
    with np.errstate(all="ignore"):
        together = min(_unexplained(values, formula(prices, partner)) for formula in FORMULAS)
    return together < min(UNEXPLAINED, FAR_LESS * alone) and alone > 1e-9


def _derivedness(column: pd.Series, prices: Array) -> float:
    """Low for an original: prices ignore it, or are a random multiple of it."""
    values = column.to_numpy()
    dependence = 1 - _unexplained(rankdata(values), rankdata(prices))
    if (values > 0).all():
        dependence = min(dependence, 1 - _unexplained(rankdata(values), rankdata(prices / values)))
    is_unlike_a_price = not 0.1 < np.median(values / prices) < 10 or (values <= 0).any()
    return 2 * suggests_formula(column.name) + is_unlike_a_price + dependence


def _ignores(values: Array, prices: Array) -> bool:
    """Whether neither their mean nor their spread changes with the price, by three errors."""
    if not np.isfinite(values).all():
        return False
    ranks = rankdata(prices)
    spread, extremity = np.abs(values - values.mean()), np.abs(ranks - ranks.mean())
    pairs = [(values, ranks), (spread, ranks), (spread, extremity)]
    return all(len(values) * (1 - _unexplained(*pair)) < 9 for pair in pairs)


def _unexplained(values: Array, guide: Array) -> float:
    """The share of their variance that a line leaves."""
    if not (np.isfinite(guide).all() and np.ptp(guide) and np.ptp(values)):
        return 1.0
    return float(1 - np.corrcoef(values, guide)[0, 1] ** 2)
