"""How one column's cells become values. It is settled for the log, and holds for later tables."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.dates import date_readings, settled
from pricelearn.tabular.durations import as_seconds
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.table import PERCENT, SECONDS, TEXT, Column, plain_name
from pricelearn.tabular.words import as_truths

# In a column of yes and no, this stands for any other word.
NO_TRUTH = np.inf
# A later value is plausible if it lies within the log's range, widened by this share at each end.
BEYOND = 0.5


class Kind(StrEnum):
    NUMBER = "number"
    TRUTH = "truth"
    DATE = "date"
    LABELS = "labels"


@dataclass(frozen=True)
class Field:
    kind: Kind = Kind.NUMBER
    unit: str | None = None  # PERCENT, or a key of SECONDS
    ends: list[float] = field(default_factory=list)  # the least and the greatest number
    date_order: str | None = None
    zone: str | None = None
    labels: list[str] = field(default_factory=list)
    coded_labels: dict[str, str] = field(default_factory=dict)  # Stata's, by their codes

    def read(self, column: Column, numbers: NumberReader, order: str | None = None) -> pd.Series:
        """Numbers, dates or categories, with NaN for a blank. `order` is for dates."""
        if self.kind == Kind.LABELS:
            return self._labels(column)
        if self.kind == Kind.DATE:
            return settled(column, date_readings(column, self.zone), order or self.date_order)
        column = self._with_codes(column)
        if self.kind == Kind.TRUTH:
            truths = as_truths(column.cells)
            return truths.mask(truths.isna() & ~is_missing(column.cells), NO_TRUTH)
        column = as_seconds(column)
        values = numbers.read(column, ", as it was in the log" if self.ends else "")
        return self._in_logged_unit(values, numbers.numerals(column).unit, column.name)

    def _labels(self, column: Column) -> pd.Series:
        """Spelt as in the log. A program that took 00123 for a number will have written 123."""
        cells, known = self._with_labels(column), set(self.labels)
        by_name, by_number = (_unambiguous(self.labels, key) for key in (plain_name, _unpadded))

        def as_logged(cell: str) -> str:
            if cell in known:
                return cell
            tidy = " ".join(cell.split())
            return by_name.get(plain_name(cell)) or by_number.get(_unpadded(tidy), tidy)

        labels = {cell: as_logged(cell) for cell in cells[cells != ""].unique()}
        order = sorted(set(labels.values()), key=lambda label: (plain_name(label), label))
        return cells.map(labels).astype(pd.CategoricalDtype(order))

    def _with_labels(self, column: Column) -> pd.Series:
        """Stata's codes become their labels, unless the log was read by its codes."""
        known, coded = set(self.labels), self.coded_labels | column.labels
        if column.codes is not None and not known.isdisjoint(coded.values()):
            return column.codes.replace(coded)
        cells = column.cells if column.codes is None else column.codes
        coded = {code: label for code, label in coded.items() if code not in known}
        return cells.replace(coded) if coded else cells

    def _with_codes(self, column: Column) -> Column:
        if column.codes is not None:
            return replace(column, cells=column.codes)
        codes = {label: code for code, label in self.coded_labels.items()}
        return replace(column, cells=column.cells.replace(codes).astype(TEXT)) if codes else column

    def _in_logged_unit(self, values: pd.Series, unit: str | None, name: str) -> pd.Series:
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


def _unambiguous(labels: list[str], key: Callable[[str], str]) -> dict[str, str]:
    """Each label by its key, unless another has the same."""
    keys = list(map(key, labels))
    counts = Counter(keys)
    return {own: label for own, label in zip(keys, labels, strict=True) if counts[own] == 1}


def _unpadded(label: str) -> str:
    whole, _, fraction = label.partition(".")
    return whole.lstrip("0") or "0" if whole.isdecimal() and not fraction.strip("0") else label
