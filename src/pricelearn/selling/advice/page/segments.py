"""How sales respond to price, for everyone and for the segments of each feature."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum, slope
from pricelearn.selling.advice.analysis import SAMPLE, Analysis
from pricelearn.selling.advice.valuation.value import Value
from pricelearn.selling.logs.groups import FEWEST_GROUPS
from pricelearn.selling.logs.log import Log

MOST_LABELS, FEWEST_OF_EACH = 8, 10
FEW_VALUES = 4
Z = 1.96


class Segment(NamedTuple):
    feature: str
    label: str
    offers: int
    sold: float
    elasticity: Value | None
    usual_price: float  # this and the next are medians, for now
    advised_price: float


def segments(analysis: Analysis) -> list[Segment]:
    log = analysis.log
    residuals = log.sales - analysis.selection.held_out_sales(log.customers.quoted.usual)
    return [
        Segment(
            feature=feature,
            label=label,
            offers=round(log.offers[rows].sum()),
            sold=float(np.average(log.sold[rows], weights=log.offers[rows])),
            elasticity=_elasticity(log, rows & log.is_paid, residuals),
            usual_price=float(np.median(analysis.customers_now.quoted.usual[rows[SAMPLE]])),
            advised_price=float(np.median(analysis.choice.prices[rows[SAMPLE]])),
        )
        for feature, label, rows in _segments(log)
        if rows[SAMPLE].any()
    ]


def _elasticity(log: Log, rows: Array, residuals: Array) -> Value | None:
    """The slope of sales on log price, both less what the features predict, over the mean sales.

    So it does not inherit the model's shape, nor its need to fall.
    """
    offers, sales, groups = log.offers[rows], log.sales[rows], log.groups[rows]
    offsets, residuals = log.offsets[rows], residuals[rows]
    sold = offers @ log.sold[rows]
    rarer = sold if log.roles.units else min(sold, offers.sum() - sold)
    if rarer < FEWEST_OF_EACH or offsets.std() < 0.005 or len(pd.unique(groups)) < FEWEST_GROUPS:
        return None
    mean_sales = np.average(sales, weights=offers)
    fall = slope(residuals / mean_sales, offsets, weights=offers, groups=groups)
    mean_error = error_of_sum(offers * (sales / mean_sales - 1), groups) / offers.sum()
    reach = Z * float(np.hypot(fall.error, fall.value * mean_error))
    return Value(fall.value, fall.value - reach, fall.value + reach)


def _segments(log: Log) -> Iterator[tuple[str, str, Array]]:
    yield "", "All customers", np.ones(len(log), bool)
    for name in log.schema.features:
        values = log.column(name)
        if isinstance(values.dtype, pd.CategoricalDtype):
            labels = values.value_counts().index[:MOST_LABELS]
            parts = [(label, values == label) for label in labels]
            parts.append(("all others", values.notna() & ~values.isin(labels)))
        elif values.dtype == float and values.nunique() <= FEW_VALUES:
            parts = list(_as_written(values, log.file.table.columns[name].cells))
        else:
            parts = list(_bands(values))
        for label, rows in [*parts, ("blank", values.isna())]:
            yield name, label, rows.to_numpy()


def _as_written(values: pd.Series, cells: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """So that the page says yes or 25% wherever the table of prices does."""
    for value in np.unique(values.dropna()):
        rows = values == value
        yield cells[values.index[rows]].mode()[0], rows


def _bands(values: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """Each of a few values, or else thirds."""
    present = values.dropna()
    cuts = present.unique()
    if len(cuts) > FEW_VALUES:
        cuts = present.quantile([1 / 3, 2 / 3, 1], interpolation="lower").unique()
    rest = values.notna()
    for cut in sorted(cuts):
        rows = rest & (values <= cut)
        rest = rest & ~rows
        ends = dict.fromkeys(_text(end) for end in (values[rows].min(), cut))
        yield " to ".join(ends), rows


def _text(value: float | pd.Timestamp) -> str:
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    return f"{value:,.10g}" if abs(value) >= 1e4 else f"{value:.4g}"
