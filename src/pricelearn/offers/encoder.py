"""Features as a matrix of numbers, coded alike for a log and for every later table."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.tabular.settings import MOST_CELLS, MOST_FEATURES

EPOCH, DAY = pd.Timestamp(0).as_unit("us"), pd.Timedelta(days=1)
# A number is unseen if it lies beyond the logged ones by this share of their range.
BEYOND = 0.1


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
    def of(cls, name: str, values: pd.Series, skip_first: bool) -> Self:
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
        out[:, 0] = numbers = as_numbers(values).fillna(median).to_numpy()
        # Today's date is always later than the log's.
        margin = np.inf if self.kind == "date" else BEYOND * (high - low)
        return (
            (blank & (not self.has_blanks)) | (numbers < low - margin) | (numbers > high + margin)
        )


@dataclass(frozen=True)
class Encoder:
    features: list[Feature]

    @classmethod
    def of(cls, rows: pd.DataFrame, skip_first: bool = False) -> Self:
        encoder = cls([Feature.of(name, values, skip_first) for name, values in rows.items()])
        count = len(encoder.columns)
        if count > MOST_FEATURES or count * len(rows) > MOST_CELLS:
            raise InputError(
                f"encoding the text features gives {count} columns of {len(rows):,} rows; "
                f"the limits are {MOST_FEATURES} features and {MOST_CELLS:,} cells"
            )
        return encoder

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


def as_numbers(values: pd.Series) -> pd.Series:
    """Dates count the days since 1970."""
    is_date = pd.api.types.is_datetime64_any_dtype(values)
    return (values - EPOCH) / DAY if is_date else values.astype(float)


def encoded(offers: pd.DataFrame, roles: Collection[str]) -> pd.DataFrame:
    """Each text feature as 0/1 columns, one for each value but the first."""
    encoder = Encoder.of(offers.drop(columns=list(roles)), skip_first=True)
    X = encoder.encode(offers)[0][:, : len(encoder.columns)]
    return pd.concat([pd.DataFrame(X, offers.index, encoder.columns), offers[list(roles)]], axis=1)
