"""How much of a target one column explains, judged on other rows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.quotes import Quotes
from pricelearn.selling.logs.time_feature import as_numbers, is_date

FOLDS, MOST_BANDS, ROWS_PER_BAND = 5, 30, 50
# A column that explains less than this share of the prices is not what sets them.
LEAST_EXPLAINED = 0.02


class View(NamedTuple):
    """One way to read a column: as labels, or as a line plus a step for each band."""

    codes: Array
    folds: Array
    line: Array | None

    @property
    def is_labels(self) -> bool:
        return self.line is None

    def predict(self, target: Array) -> Array:
        """Each row's target less the mean, from the rows of the other folds."""
        target, predicted = target - target.mean(), np.zeros(len(target))
        count = self.codes.max() + 1
        for fold in range(FOLDS):
            own, rest = self.folds == fold, self.folds != fold
            trend = np.zeros(len(target))
            if self.line is not None and self.line[rest].any():
                trend = self.line * (self.line @ (rest * target)) / (self.line**2 @ rest)
            sums = np.bincount(self.codes, rest * (target - trend), count)
            means = sums / np.maximum(np.bincount(self.codes, rest, count), 1)
            predicted[own] = trend[own] + means[self.codes[own]]
        return predicted


def views(column: pd.Series, quotes: Quotes) -> list[View]:
    """Labels, if values repeat; a curve, if they are many and ordered; and a date's cycles."""
    rng = np.random.default_rng(0)
    # A price may be set for a whole day, whatever the time of each quote.
    units = column.dt.floor("D") if is_date(column) else column
    codes = pd.factorize(units, use_na_sentinel=False)[0]
    count, by_row = codes.max() + 1, rng.integers(FOLDS, size=len(column))
    # The rows that were dealt out of one row of counts repeat its values, and prove nothing.
    repeats = 1 < count <= len(np.unique(quotes.file_rows)) / 2
    found = [View(codes, by_row, None)] if repeats else []
    if column.dtype == "category" or column.nunique() <= MOST_BANDS / 3:
        return found
    numbers = as_numbers(column)
    bands = int(np.clip(len(column) // ROWS_PER_BAND, 2, MOST_BANDS))
    banded = pd.qcut(numbers, bands, labels=False, duplicates="drop").fillna(-1) + 1
    line = np.log(numbers) if numbers.min() > 0 else numbers
    line = (line - line.mean()).fillna(0).to_numpy()
    # Equal values stay in one fold, so that a day's one price is not taken for a trend.
    by_value = rng.integers(FOLDS, size=count)[codes]
    found.append(View(banded.to_numpy(int), by_value, line))
    if is_date(column):
        for cycle in (column.dt.day_of_week, column.dt.hour, column.dt.day):
            found.append(View(cycle.fillna(0).to_numpy(int), by_value, 0 * line))
    return found


def explained_share(target: Array, predicted: Array) -> float:
    """The squared correlation, or zero unless it is positive and beyond chance."""
    if not (np.ptp(target) and np.ptp(predicted)):
        return 0.0
    correlation = np.corrcoef(target, predicted)[0, 1]
    return float(correlation**2) if correlation * np.sqrt(len(target)) > 5 else 0.0
