"""How the margin and the share of sales moved with price in the log."""

from enum import Enum
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum
from pricelearn.selling.advice.analysis import SAMPLE, Analysis
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.log import Log

MOST_BANDS, ROWS_PER_BAND, SAMPLE_ROWS = 10, 100, 5000
# Prices are drawn against the usual one once the features explain this share of their variance.
DRAWN_RELATIVE_FROM = 0.25
# With a date, the bands hold the latest offers, which make up this share.
RECENT = 1 / 3


class Scale(Enum):
    MONEY = "price"
    REFERENCE = "price, as a share of the reference price"
    USUAL = "price, as a share of the usual one"

    def unit(self, customers: Customers) -> Array:
        return customers.quoted.usual if self == Scale.USUAL else customers.reference


class Band(NamedTuple):
    """What would happen per offer if all customers were quoted one band's price."""

    price: float
    margin: float
    low: float
    high: float
    sales: float


class Curve(NamedTuple):
    scale: Scale
    bands: list[Band]
    # The margins per offer that the page's words give. The second is None unless a gain is shown.
    # Both are None with a date, since they are for the whole log and the bands are for now.
    logged_margin: float | None
    advised_margin: float | None
    # For a sample of the rows.
    logged: Array
    offers: Array
    advised: Array

    @property
    def top(self) -> Band:
        return max(self.bands, key=lambda band: band.margin)

    def nearest(self, price: float) -> Band:
        return min(self.bands, key=lambda band: abs(band.price - price))

    def rules_out(self, single_price: float) -> bool:
        """Whether the chart shows that another price for everyone earns clearly more."""
        return self.scale != Scale.USUAL and self.nearest(single_price).high < self.top.low


def margin_curve(analysis: Analysis) -> Curve:
    """The model's mean over all customers now, corrected by its held-out errors in each band."""
    log, model = analysis.log, analysis.selection.model
    scale = _scale(log)
    units = scale.unit(log.customers)
    logged = (log.prices / units).round(9)
    bands = _bands(logged, log.is_paid & _is_recent(log))
    levels = [np.average(logged[rows], weights=log.offers[rows]) for rows in bands]
    sample = slice(SAMPLE_ROWS)
    customers = analysis.customers_now.take(sample)
    prices = np.outer(scale.unit(customers), levels)
    sales = model.sales(customers, prices)
    margins = np.average((prices - log.costs[sample, None]) * sales, 0, log.offers[sample])
    volumes = np.average(sales, 0, log.offers[sample])
    errors, points = analysis.selection.errors, []
    for rows, level, margin, volume in zip(bands, levels, margins, volumes, strict=True):
        correction, reach = _mean_and_reach(
            (log.prices - log.costs) * errors * log.error_weights, rows, log
        )
        margin += correction
        volume += _mean_and_reach(errors, rows, log)[0]
        points.append(Band(level, margin, margin - reach, margin + reach, max(volume, 0)))
    advised = analysis.choice.prices / scale.unit(analysis.customers_now)
    return Curve(scale, points, *_earnings(analysis), logged[SAMPLE], log.offers[SAMPLE], advised)


def _earnings(analysis: Analysis) -> tuple[float | None, float | None]:
    log, gains = analysis.log, analysis.gains
    if log.roles.date:
        return None, None
    earned = gains.logged_margin if gains else log.mean(log.margins)
    return earned, earned + gains.margin.value if gains and gains.is_shown else None


def _scale(log: Log) -> Scale:
    if log.explained_share > DRAWN_RELATIVE_FROM:
        return Scale.USUAL
    return Scale.REFERENCE if log.roles.reference_price else Scale.MONEY


def _is_recent(log: Log) -> Array:
    """The model's errors on older rows say little about now."""
    if not log.roles.date:
        return np.ones(len(log), bool)
    return (log.column(log.roles.date).rank(method="max", pct=True) > 1 - RECENT).to_numpy()


def _bands(prices: Array, is_used: Array) -> list[Array]:
    """Each of a few prices, or else bands of equally many rows."""
    count = int(np.clip(is_used.sum() // ROWS_PER_BAND, 3, MOST_BANDS))
    bands = np.where(is_used, prices, np.nan)
    if len(np.unique(prices[is_used])) > MOST_BANDS:
        bands = pd.qcut(bands, count, labels=False, duplicates="drop")
    return [bands == band for band in np.unique(bands[is_used])]


def _mean_and_reach(values: Array, rows: Array, log: Log) -> tuple[float, float]:
    """The mean over these rows, and half the width of its 95% interval."""
    offers, groups = log.offers[rows], log.groups[rows]
    mean = float(np.average(values[rows], weights=offers))
    error = error_of_sum(offers * (values[rows] - mean), groups) / offers.sum()
    count = len(np.unique(groups))
    return mean, float(stdtrit(count - 1, 0.975) * error) if count > 1 else np.nan
