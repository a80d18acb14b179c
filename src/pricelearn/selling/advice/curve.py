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
    logged_margin: float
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
    """The model's mean over all customers, corrected by its held-out errors within each band."""
    log, model = analysis.log, analysis.selection.model
    scale = _scale(log)
    units = scale.unit(log.customers)
    logged = (log.prices / units).round(9)
    bands = _bands(logged)
    levels = [np.average(logged[rows], weights=log.offers[rows]) for rows in bands]
    sample = slice(SAMPLE_ROWS)
    prices = np.outer(units[sample], levels)
    sales = model.sales(log.customers.take(sample), prices)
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
    gains = analysis.gains
    earned = gains.logged_margin if gains else log.mean(log.margins)
    would_earn = earned + gains.margin.value if gains and gains.is_shown else None
    return Curve(scale, points, earned, would_earn, logged[SAMPLE], log.offers[SAMPLE], advised)


def _scale(log: Log) -> Scale:
    if log.explained_share > DRAWN_RELATIVE_FROM:
        return Scale.USUAL
    return Scale.REFERENCE if log.roles.reference_price else Scale.MONEY


def _bands(prices: Array) -> list[Array]:
    """Each of a few prices, or else bands of equally many rows."""
    count = int(np.clip(len(prices) // ROWS_PER_BAND, 3, MOST_BANDS))
    is_few = len(np.unique(prices)) <= MOST_BANDS
    bands = prices if is_few else pd.qcut(prices, count, labels=False, duplicates="drop")
    return [bands == band for band in np.unique(bands)]


def _mean_and_reach(values: Array, rows: Array, log: Log) -> tuple[float, float]:
    """The mean over these rows, and half the width of its 95% interval."""
    offers, groups = log.offers[rows], log.groups[rows]
    mean = float(np.average(values[rows], weights=offers))
    error = error_of_sum(offers * (values[rows] - mean), groups) / offers.sum()
    count = len(np.unique(groups))
    return mean, float(stdtrit(count - 1, 0.975) * error) if count > 1 else np.nan
