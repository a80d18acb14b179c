"""Deciding what kind of column this is. No other place guesses it for a column that is used."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.selling.logs.fields import Field, Kind
from pricelearn.tabular.dates import (
    counts_periods,
    date_readings,
    looks_like_dates,
    settled,
    zone_of,
)
from pricelearn.tabular.durations import as_seconds
from pricelearn.tabular.numbers import NumberReader, Numerals
from pricelearn.tabular.quantities import without_units
from pricelearn.tabular.settings import MOST_CATEGORIES, MOST_FEATURES, Reading
from pricelearn.tabular.table import Column, plain_name
from pricelearn.tabular.words import holds_truths, read_categories

# Labels such as "20 - 39", "65+", "18 to 24", "60 and over" and "2nd".
BAND = re.compile(
    r"[\d.,]+\D{0,3}(?:[-\u2012-\u2015<~]|to)\D{0,4}\d|.*\d\D{0,2}\+|\d+(?:st|nd|rd|th)"
    r"|.* (?:and|or) ",
    re.IGNORECASE,
)
MOSTLY = 0.9


def check_features(features: Sequence[str], others: Sequence[str], reading: Reading) -> None:
    """`others` name the columns that cannot be features too."""
    if len(features) > MOST_FEATURES:
        raise InputError(f"{len(features)} features; the limit is {MOST_FEATURES}")
    names = [plain_name(name) for name in (*features, *others)]
    for name in features:
        if names.count(plain_name(name)) > 1:
            raise InputError(f"column {name!r} is named twice among the roles and features")
    for name in reading.text_features:
        if plain_name(name) not in names[: len(features)]:
            raise InputError(f"text_features names {name!r}, which is not a feature")


def feature_field(column: Column, numbers: NumberReader, reading: Reading) -> Field:
    is_listed = plain_name(column.name) in map(plain_name, reading.text_features)
    shows_labels = column.codes is not None and not column.cells.equals(column.codes)
    if column.categorical or is_listed or shows_labels:
        return label_field(column)
    if holds_truths(column):
        return Field(Kind.TRUTH, coded_labels=column.labels)
    if numbers.numerals(as_seconds(column)).are_most_cells:
        advice = ": correct it, or list the column in the setting `text_features`"
        return number_field(column, numbers, advice)
    if looks_like_dates(column):
        try:
            return _date_field(column, reading.date_order)
        except InputError as error:
            if column.cells.nunique() > MOST_CATEGORIES:
                raise
            warn(f"{error}; until then it is read as categories")
            return label_field(column)
    field = label_field(column)
    amounts = [label for label in field.labels if label[0].isdigit() and not BAND.match(label)]
    if 2 * len(amounts) > len(field.labels):
        warn(
            f"column {column.name!r} looks like amounts with a unit, and was read as "
            "categories: make it plain numbers, or list it in `text_features`"
        )
    return field


def time_field(column: Column, numbers: NumberReader, reading: Reading) -> Field:
    if counts_periods(column, numbers):
        return number_field(column, numbers)
    return _date_field(column, reading.date_order)


def number_field(column: Column, numbers: NumberReader, advice: str = "") -> Field:
    column = as_seconds(column)
    values = numbers.read(column, advice).dropna()
    ends = [float(values.min()), float(values.max())] if len(values) else []
    return Field(Kind.NUMBER, numbers.numerals(column).unit, ends, coded_labels=column.labels)


def label_field(column: Column) -> Field:
    labels = list(read_categories(column.cells).cat.categories)
    return Field(Kind.LABELS, labels=labels, coded_labels=column.labels)


def _date_field(column: Column, order: str | None) -> Field:
    readings = date_readings(column)
    settled(column, readings, order)
    order = next(iter(readings)) if len(readings) == 1 else order
    return Field(Kind.DATE, date_order=order, zone=zone_of(column))


def rough_values(column: Column, rows: pd.Index) -> pd.Series:
    """Of a column that the user did not name, so it never fails: numbers, dates or categories."""
    unique = rows.unique()
    typed = column.typed.loc[unique] if isinstance(column.typed, pd.Series) else column.typed
    sample = Column(column.name, column.cells.loc[unique], typed)
    try:
        values = _rough_values(sample)
    except InputError:
        values = None
    if values is None:
        values = sample.cells.str.casefold().replace("", np.nan).astype("category")
    return values.loc[rows].reset_index(drop=True).rename(column.name)


def _rough_values(column: Column) -> pd.Series | None:
    if looks_like_dates(column):
        # In a wrong order, days turn into months and the dates lie further apart.
        return min(date_readings(column).values(), key=lambda dates: dates.max() - dates.min())
    column = without_units(column)
    fits = Numerals(column).fits
    mark = max(fits, key=lambda mark: fits[mark].sum())
    if fits[mark].empty or fits[mark].mean() < MOSTLY:
        return None
    cells = column.cells.where(fits[mark].reindex(column.cells.index, fill_value=False), "")
    return Numerals(Column(column.name, cells, column.typed)).values(mark)
