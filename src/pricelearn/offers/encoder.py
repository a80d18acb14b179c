"""Features as a matrix of numbers, coded alike for a log and for every later table."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.offers.label_feature import LabelFeature
from pricelearn.offers.time_feature import TimeFeature, as_numbers
from pricelearn.tabular.settings import MOST_CELLS, MOST_FEATURES

# A number is unseen if it lies beyond the logged ones by this share of their range.
BEYOND = 0.1
# In a column of yes and no, this stands for any other word.
NO_TRUTH = np.inf


@dataclass(frozen=True)
class Feature:
    name: str
    kind: Literal["number", "truth", "date", "category"]
    has_blanks: bool
    # Of a category: its labels, how common each is, and how many of the first have no column.
    labels: list[str]
    shares: list[float]
    skipped: int
    # Of any other kind: the least, median and greatest value.
    summary: list[float]

    @classmethod
    def of(cls, name: str, values: pd.Series, skip_first: bool = False) -> Self:
        blanks = bool(values.isna().any())
        if isinstance(values.dtype, pd.CategoricalDtype):
            shares = values.cat.remove_unused_categories().value_counts(sort=False) / len(values)
            # A feature with one value keeps its column, so that no feature vanishes.
            skipped = int(len(shares) > 1 and (skip_first or len(shares) + blanks == 2))
            return cls(name, "category", blanks, list(shares.index), shares.tolist(), skipped, [])
        numbers = as_numbers(values).dropna()
        summary = numbers.quantile([0, 0.5, 1]).fillna(0).tolist()
        if pd.api.types.is_datetime64_any_dtype(values):
            return cls(name, "date", blanks, [], [], 0, summary)
        is_truth = numbers.isin([0, 1]).all() and numbers.nunique() == 2
        return cls(name, "truth" if is_truth else "number", blanks, [], [], 0, summary)

    @property
    def columns(self) -> list[str]:
        coded = [f"{self.name}={label}" for label in self.labels[self.skipped :]]
        own = coded if self.kind == "category" else [self.name]
        return own + [f"{self.name} is blank"] * self.has_blanks

    def encode(self, values: pd.Series, out: Array) -> Array:
        """Fill `out`, and return which values are unlike any in the log. Those count as typical."""
        blank = values.isna().to_numpy()
        if self.has_blanks:
            out[:, -1] = blank
        if self.kind == "category":
            codes = pd.Index(self.labels, dtype=object).get_indexer(values.astype(object))
            unseen = (codes < 0) & ~(blank & self.has_blanks)
            for column, code in enumerate(range(self.skipped, len(self.labels))):
                out[:, column] = np.where(unseen, self.shares[code], codes == code)
            return unseen
        low, median, high = self.summary
        numbers = as_numbers(values).fillna(median).to_numpy()
        out[:, 0] = np.where(numbers == NO_TRUTH, median, numbers)
        # Today's date is always later than the log's.
        margin = np.inf if self.kind == "date" else BEYOND * (high - low)
        return (
            (blank & (not self.has_blanks)) | (numbers < low - margin) | (numbers > high + margin)
        )


AnyFeature = Feature | LabelFeature | TimeFeature


@dataclass(frozen=True)
class Encoder:
    features: list[AnyFeature]

    @classmethod
    def of(cls, features: list[AnyFeature], rows: int) -> Self:
        encoder = cls(features)
        count = len(encoder.columns)
        if count > MOST_FEATURES or count * rows > MOST_CELLS:
            raise InputError(
                f"encoding the text features gives {count} columns of {rows:,} rows; "
                f"the limits are {MOST_FEATURES} features and {MOST_CELLS:,} cells"
            )
        return encoder

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        classes: dict[str, Any] = {"labels": LabelFeature, "time": TimeFeature}
        return cls([classes.get(f["kind"], Feature)(**f) for f in stored["features"]])

    @property
    def columns(self) -> list[str]:
        return [column for feature in self.features for column in feature.columns]

    def encode(self, rows: pd.DataFrame) -> tuple[Array, dict[str, Array]]:
        """The matrix, and each feature's unseen rows. With no features it is a column of zeros."""
        X, unseen, start = np.zeros((len(rows), max(1, len(self.columns)))), {}, 0
        for feature in self.features:
            own = X[:, start : (start := start + len(feature.columns))]
            unseen[feature.name] = feature.encode(rows[feature.name], own)
        return X, unseen

    def label_codes(self, rows: pd.DataFrame) -> Array:
        """A column for each `LabelFeature`. The codes run on from one column to the next."""
        codes, first = [], 0
        for feature in self._label_features:
            codes.append(first + feature.codes(rows[feature.name]))
            first += len(feature.levels)
        return np.array(codes, int).reshape(len(codes), len(rows)).T

    @property
    def label_count(self) -> int:
        return sum(len(feature.levels) for feature in self._label_features)

    @property
    def _label_features(self) -> list[LabelFeature]:
        return [feature for feature in self.features if isinstance(feature, LabelFeature)]


def encoded(offers: pd.DataFrame, roles: Collection[str]) -> pd.DataFrame:
    """Each text feature as 0/1 columns, one for each value but the first."""
    columns = offers.drop(columns=list(roles)).items()
    features: list[AnyFeature] = [Feature.of(n, values, skip_first=True) for n, values in columns]
    encoder = Encoder.of(features, len(offers))
    X = encoder.encode(offers)[0][:, : len(encoder.columns)]
    return pd.concat([pd.DataFrame(X, offers.index, encoder.columns), offers[list(roles)]], axis=1)
