"""Offers made ready for fitting: features standardised, prices rescaled, tails trimmed."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array, spread, standardised
from pricelearn.paper.calibration.settings import CalibrationSettings

LOGARITHMS = {"log": np.log, "log10": np.log10}


class Sample(NamedTuple):
    X: Array
    prices: Array
    sold: Array

    def rows(self, chosen: Array) -> "Sample":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Sample(*(values.take(rows, axis=0) for values in self))


def feature_names(offers: pd.DataFrame) -> list[str]:
    return [name for name in offers.columns if name not in ("price", "accepted")]


def takes_over_two_values(column: Array) -> bool:
    return bool(((column > column.min()) & (column < column.max())).any())


def usual_range(prices: Array) -> Array:
    """The range of prices, unmoved by a few mistyped ones."""
    return np.quantile(prices, [0.005, 0.995], method="nearest")


def prepare(offers: pd.DataFrame, settings: CalibrationSettings) -> Sample:
    X = offers[feature_names(offers)].to_numpy(float)
    X = standardised(X) if settings.centre else X / spread(X)
    prices = offers["price"].to_numpy(float) / settings.price_unit
    if settings.price_scale in LOGARITHMS:
        prices = LOGARITHMS[settings.price_scale](prices)
    kept = np.ones(len(X), bool)
    # Trimming an indicator would remove a rare category whole.
    for column in filter(takes_over_two_values, [*X.T, prices]):
        low, high = np.quantile(column, [settings.trim, 1 - settings.trim])
        kept &= (column >= low) & (column <= high)
    return Sample(X, prices, offers["accepted"].to_numpy(float)).rows(kept)
