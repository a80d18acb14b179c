"""What a log's columns meant, so that a later table is read in the same way or refused."""

from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.table import PERCENT, SECONDS, TEXT, Column

# A later value is plausible if it lies within the log's range, widened by this share at each end.
BEYOND = 0.5


@dataclass(frozen=True)
class Meaning:
    unit: str | None  # PERCENT, or a key of SECONDS
    ends: list[float]  # the least and the greatest value, if it held numbers
    labels: dict[str, str]  # Stata's, by their codes

    @classmethod
    def of(cls, role: str, column: Column, values: pd.Series, numbers: NumberReader) -> Self:
        if values.dtype != float or values.isna().all():
            return cls(None, [], column.labels)
        return cls(numbers.unit(role), [float(values.min()), float(values.max())], column.labels)

    def as_labels(self, column: Column, known: list[str]) -> Column:
        """A code that the log had as one of its `known` categories stays a code."""
        codes = column.cells if column.codes is None else column.codes
        labels = {c: label for c, label in (self.labels | column.labels).items() if c not in known}
        return _with_cells(column, codes.replace(labels) if labels else codes)

    def as_codes(self, column: Column) -> Column:
        if column.codes is not None:
            return _with_cells(column, column.codes)
        codes = {label: code for code, label in self.labels.items()}
        return _with_cells(column, column.cells.replace(codes)) if codes else column

    def in_logged_unit(self, values: pd.Series, unit: str | None, name: str) -> pd.Series:
        if unit == self.unit or not self.ends or not values.fillna(0).any():
            return values
        if unit in SECONDS and self.unit in SECONDS:
            return values * SECONDS[unit] / SECONDS[self.unit]
        if unit in SECONDS or self.unit in SECONDS:
            here, there = ("a duration", "a plain number")[:: 1 if unit in SECONDS else -1]
            raise InputError(
                f"column {name!r} is {here}, but in the log it was {there}: give it in the same way"
            )
        return self._as_percents_or_shares(values, name)

    def _as_percents_or_shares(self, values: pd.Series, name: str) -> pd.Series:
        """A plain number beside a percent may be 25 or 0.25, so only the log's range can tell."""
        converted = (values * 100 if self.unit == PERCENT else values / 100).round(12)
        low, high = self.ends
        for reach in (0, BEYOND * (high - low)):
            as_given, as_converted = (
                reading.dropna().between(low - reach, high + reach).mean()
                for reading in (values, converted)
            )
            if as_given != as_converted:
                return values if as_given > as_converted else converted
        if not as_given:
            return values
        example = values[values.fillna(0) != 0].iloc[0]
        if self.unit == PERCENT:
            raise InputError(
                f"column {name!r} held percents in the log, so {example:g} may mean {example:g}% "
                f"or {100 * example:g}%. pandas reads a workbook's percents as shares. Write them "
                "with a percent sign, or give the workbook's path"
            )
        raise InputError(
            f"column {name!r} held plain numbers in the log, so {example:g}% may mean {example:g} "
            f"or {example / 100:g}: write it as in the log"
        )


def _with_cells(column: Column, cells: pd.Series) -> Column:
    return replace(column, cells=cells.astype(TEXT))
