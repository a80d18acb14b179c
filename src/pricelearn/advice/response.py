"""How acceptance moved with price in the log itself, overall and by segment."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import beta

from pricelearn.advice.choice import Choice
from pricelearn.advice.log import Log
from pricelearn.advice.models import Contest
from pricelearn.core.arrays import Array

MOST_BINS, MOST_LABELS, FEWEST_OF_EACH = 12, 8, 10
# Prices are drawn against the usual one once the features explain this share of their variance.
RELATIVE_FROM = 0.25
Z = 1.96


class Curve(NamedTuple):
    relative: bool  # whether prices are shares of the usual price for similar customers
    bins: pd.DataFrame


def acceptance_curve(log: Log, contest: Contest) -> Curve:
    shares = log.prices / log.ranges.usual
    relative = bool(np.log(shares).var() < (1 - RELATIVE_FROM) * np.log(log.prices).var())
    prices = pd.Series(shares if relative else log.prices)
    count = int(np.clip(len(prices) // 60, 3, MOST_BINS))
    few = prices.nunique() <= MOST_BINS
    bins = prices if few else pd.qcut(prices, count, labels=False, duplicates="drop")
    rows = pd.DataFrame(
        {"price": prices, "observed": log.sold, "fitted": contest.held_out(log.prices)}
    )
    means, offers = rows.groupby(bins).mean(), rows.groupby(bins).size()
    sales = means["observed"] * offers
    low, high = (beta.ppf(level, sales + 0.5, offers - sales + 0.5) for level in (0.025, 0.975))
    return Curve(relative, means.assign(low=low, high=high))


def segments(log: Log, contest: Contest, choice: Choice) -> list[dict[str, Any]]:
    """Everyone, and then each feature's segments.

    An elasticity is the slope of outcomes on log price, both less what the features predict, over
    the share accepted. So it does not inherit the model's shape, nor its need to fall.
    """
    moved = np.log(log.prices / log.ranges.usual)
    surprise = log.sold - contest.held_out(log.ranges.usual)
    return [
        {
            "feature": feature,
            "label": label,
            "offers": int(rows.sum()),
            "accepted": log.sold[rows].mean(),
            "elasticity": _elasticity(moved[rows], surprise[rows], log.sold[rows]),
            "logged": np.median(log.prices[rows]),
            "recommended": np.median(choice.prices[rows]),
            "limited": np.mean(choice.edges[rows] != 0),
        }
        for feature, label, rows in _segments(log.features)
        if rows.any()
    ]


def _elasticity(moved: Array, surprise: Array, sold: Array) -> tuple[float, float, float] | None:
    if min(sold.sum(), (1 - sold).sum()) < FEWEST_OF_EACH or moved.std() < 0.005:
        return None
    moved, share = moved - moved.mean(), sold.mean()
    slope = moved @ surprise / (moved @ moved)
    rest = surprise - surprise.mean() - slope * moved
    influence = (moved * rest / moved.var() - slope / share * (sold - share)) / share
    reach = Z * influence.std() / len(sold) ** 0.5
    return slope / share, slope / share - reach, slope / share + reach


def _segments(features: pd.DataFrame) -> Iterator[tuple[str, str, Array]]:
    yield "", "All customers", np.ones(len(features), bool)
    for name, values in features.items():
        if isinstance(values.dtype, pd.CategoricalDtype):
            labels = values.value_counts().index[:MOST_LABELS]
            parts = [(label, values == label) for label in labels]
            parts.append(("all others", values.notna() & ~values.isin(labels)))
        else:
            parts = list(_bands(values))
        for label, rows in [*parts, ("blank", values.isna())]:
            yield name, label, rows.to_numpy()


def _bands(values: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """Each of a few values, or else thirds."""
    present = values.dropna()
    cuts = present.unique()
    if len(cuts) > 4:
        cuts = present.quantile([1 / 3, 2 / 3, 1], interpolation="lower").unique()
    rest = values.notna()
    for cut in sorted(cuts):
        rows = rest & (values <= cut)
        rest = rest & ~rows
        ends = dict.fromkeys(_text(end) for end in (values[rows].min(), cut))
        yield " to ".join(ends), rows


def _text(value: Any) -> str:
    return (
        f"{value:%Y-%m-%d}"
        if isinstance(value, pd.Timestamp)
        else f"{value:,.10g}"
        if abs(value) >= 1e4
        else f"{value:.4g}"
    )
