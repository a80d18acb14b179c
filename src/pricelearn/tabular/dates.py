"""Dates, with or without a time of day, and columns that put rows in order."""

import re

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.table import Column

YEAR_LAST = r"^(\d{1,2})[-./](\d{1,2})[-./](\d{4})"
YEAR_FIRST = r"^(\d{4})[-./](\d{1,2})[-./](\d{1,2})"
# These pass for numbers, but do not sort as numbers.
MONTH_AND_YEAR = r"^(0?[1-9]|1[0-2])[-./]((?:19|20)\d\d)$"
DIGITS_YEAR_LAST = r"^([0-3]?\d)([0-3]\d)((?:19|20)\d\d)$"
DIGITS_YEAR_FIRST = r"^(?:19|20)\d\d(?:0\d|1[0-2])[0-3]\d$"
SHORT_YEAR_LAST = r"^(\d{1,2})([./])(\d{1,2})[./](\d\d)(?= |$)"
MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
NAMED_MONTH = rf"(?i:\d\d?[-. ]*{MONTH}[-., ]*\d\d|{MONTH}[-. ]*(?:\d\d?,? )?\d{{4}})"
DATE = "|".join(
    [YEAR_LAST, YEAR_FIRST, SHORT_YEAR_LAST, r"^(?:19|20)\d\d-(?:0\d|1[0-2])$", NAMED_MONTH]
)
ORDERS = {"day_first": r"\3-\2-\1", "month_first": r"\3-\1-\2"}
ADVICE = "write dates as 2026-01-31, with any time as 17:45"


def read_order(role: str, numbers: NumberReader, date_order: str | None) -> pd.Series:
    """Values that sort as the column does; NaN where it is blank."""
    numerals = numbers.numerals(role)
    column = numerals.column
    cells = column.cells[~is_missing(column.cells)].astype(str).astype(object)
    if cells.empty or cells.str.match(DIGITS_YEAR_FIRST).all():
        return numbers.read(role)
    if cells.str.match(MONTH_AND_YEAR).all():
        cells = cells.str.replace(MONTH_AND_YEAR, r"\2-\1-01", regex=True)
    elif cells.str.match(DIGITS_YEAR_LAST).all():
        cells = cells.str.replace(DIGITS_YEAR_LAST, r"\1-\2-\3", regex=True)
    elif numerals.readable.mean() >= 0.5:
        return numbers.read(role)
    return _date_ranks(column, cells, date_order).reindex(column.cells.index)


def looks_like_dates(column: Column) -> bool:
    cells = column.cells[~is_missing(column.cells)][:1000]
    return 2 * sum(bool(re.match(DATE, cell)) for cell in cells) > len(cells)


def read_dates(column: Column, order: str | None) -> pd.Series:
    """NaT where blank. The `attrs` tell the order of day and month, for later tables."""
    readings = date_readings(column)
    dates = _settled(column, readings, order)
    dates.attrs["date_order"] = next(iter(readings)) if len(readings) == 1 else order
    return dates


def read_times(role: str, numbers: NumberReader, order: str | None) -> pd.Series:
    """Dates, or else numbers that count periods."""
    column = numbers.numerals(role).column
    cells = column.cells[~is_missing(column.cells)]
    if cells.str.match(DIGITS_YEAR_FIRST).all():
        spelt = column.cells.str.replace(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
        return read_dates(Column(column.name, spelt), order)
    if cells.str.match(MONTH_AND_YEAR).all():
        spelt = column.cells.str.replace(MONTH_AND_YEAR, r"\2-\1-01", regex=True)
        return read_dates(Column(column.name, spelt), order)
    if numbers.numerals(role).readable.mean() >= 0.5:
        return numbers.read(role)
    return read_dates(column, order)


def date_readings(column: Column) -> dict[str, pd.Series]:
    """The dates under each order of day and month that fits them all; NaT where blank."""
    readings = _readings(column, column.cells[~is_missing(column.cells)])
    return {order: dates.reindex(column.cells.index) for order, dates in readings.items()}


def _settled(column: Column, readings: dict[str, pd.Series], order: str | None) -> pd.Series:
    """The one reading, or else the one that `order` names."""
    first, *others = readings.values()
    if all(map(first.equals, others)):
        return first
    if order is not None and order in readings:
        return readings[order]
    raise InputError(
        f"column {column.name!r} may have the day or the month first: {ADVICE}, or set "
        "`date_order` to day_first or month_first"
    )


def _readings(column: Column, cells: pd.Series) -> dict[str, pd.Series]:
    codes, distinct = pd.factorize(cells)
    text = pd.Series(distinct, dtype=object).str.replace(YEAR_FIRST, r"\1-\2-\3", regex=True)
    text = text.str.replace(SHORT_YEAR_LAST, _with_century, regex=True)
    readings = {}
    for order, parts in ORDERS.items():
        dates = _parsed(text.str.replace(YEAR_LAST, parts, regex=True))
        readings[order] = dates.iloc[codes].set_axis(cells.index)
    if fitting := {order: dates for order, dates in readings.items() if dates.notna().all()}:
        return fitting
    nearest = min(readings.values(), key=lambda dates: dates.isna().sum())
    raise column.problem(nearest.isna().idxmax(), f"is not a number or a date: {ADVICE}")


def _with_century(date: re.Match[str]) -> str:
    return f"{date[1]}-{date[3]}-{19 if date[4] >= '69' else 20}{date[4]}"


def _parsed(text: pd.Series) -> pd.Series:
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True).dt.as_unit("us")
    # Only forms that leave no doubt about the order go to the lenient parser.
    clear = text.str.match(NAMED_MONTH) | text.str.match(r"\d{4}-(?:0?\d|1[0-2])-\d+ \d+:")
    if (rest := dates.isna() & clear).any():
        lenient = pd.to_datetime(text[rest], format="mixed", errors="coerce", utc=True)
        dates[rest] = lenient.dt.as_unit("us")
    return dates.dt.tz_localize(None)


def _date_ranks(column: Column, cells: pd.Series, order: str | None) -> pd.Series:
    readings = {name: dates.rank() for name, dates in _readings(column, cells).items()}
    return _settled(column, readings, order)
