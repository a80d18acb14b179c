"""Features as a matrix of numbers, coded alike for a log and for every later table."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.selling.logs.fields import NO_TRUTH
from pricelearn.selling.logs.label_feature import MANY_LABELS, LabelFeature
from pricelearn.selling.logs.time_feature import TimeFeature, as_numbers, is_date
from pricelearn.tabular.settings import MOST_CATEGORIES, MOST_CELLS, MOST_FEATURES

# A number is unseen if it lies beyond the logged ones by this share of their range.
BEYOND = 0.1


@dataclass(frozen=True)
class Feature:
    name: str
    kind: Literal["number", "date", "category"]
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
        return cls(name, "date" if is_date(values) else "number", blanks, [], [], 0, summary)

    @property
    def columns(self) -> list[str]:
        coded = [f"{self.name}={label}" for label in self.labels[self.skipped :]]
        own = coded if self.kind == "category" else [self.name]
        return [*own, f"{self.name} is blank"] if self.has_blanks else own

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
    def for_log(cls, features: pd.DataFrame, prices: Array, date: str | None) -> Self:
        def coded(name: str, values: pd.Series) -> AnyFeature:
            if name == date:
                return TimeFeature.of(name, values)
            if values.dtype == "category" and values.nunique() > MANY_LABELS:
                return LabelFeature.of(name, values, prices)
            return Feature.of(name, values)

        return cls.of([coded(*column) for column in features.items()], len(features))

    @classmethod
    def restored(cls, stored: State) -> Self:
        classes: dict[str, type[AnyFeature]] = {"labels": LabelFeature, "time": TimeFeature}
        return cls([classes.get(f["kind"], Feature)(**f) for f in stored["features"]])

    @property
    def columns(self) -> list[str]:
        return [column for feature in self.features for column in feature.columns]

    @property
    def date(self) -> str | None:
        return next((f.name for f in self.features if isinstance(f, TimeFeature)), None)

    def typical(self, name: str) -> float:
        return next(
            f.summary[1] for f in self.features if isinstance(f, Feature) and f.name == name
        )

    def brought_forward(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The same customers if they came at the log's end. They need not have a date."""
        for feature in self.features:
            if isinstance(feature, TimeFeature):
                dates = rows.get(feature.name, pd.Series(np.nan, rows.index))
                return rows.assign(**{feature.name: feature.brought_forward(dates)})
        return rows

    def encode(self, rows: pd.DataFrame) -> tuple[Array, pd.DataFrame]:
        """The matrix, and each feature's unseen rows. With no features it is a column of zeros."""
        X, unseen, start = np.zeros((len(rows), max(1, len(self.columns)))), {}, 0
        for feature in self.features:
            own = X[:, start : (start := start + len(feature.columns))]
            unseen[feature.name] = feature.encode(rows[feature.name], own)
        return X, pd.DataFrame(unseen, range(len(rows)))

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


def as_plain_table(features: pd.DataFrame, prices: pd.Series) -> pd.DataFrame:
    """Numbers alone, ending in `price`. Text becomes a 0/1 column for each value but the first."""
    for name, values in features.select_dtypes("category").items():
        if len(values.cat.categories) > MOST_CATEGORIES:
            raise InputError(
                f"column {name!r} has more than {MOST_CATEGORIES:,} distinct text values: "
                "group them, or leave the feature out"
            )
    coded = [Feature.of(name, values, skip_first=True) for name, values in features.items()]
    encoder = Encoder.of([*coded], len(features))
    X = encoder.encode(features)[0][:, : len(encoder.columns)]
    return pd.DataFrame(X, features.index, encoder.columns).assign(price=prices)


def check_not_taken(features: list[str], taken: list[str]) -> None:
    for name in set(features) & set(taken):
        raise InputError(
            f"{name!r} is a column of the result: write the feature as {name.upper()!r}"
        )
