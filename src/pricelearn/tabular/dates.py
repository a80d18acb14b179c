"""Dates, with or without a time of day, and columns that put rows in order."""

import re

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.table import Column

YEAR_LAST = r"^(\d{1,2})[-./](\d{1,2})[-./](\d{4})"
YEAR_FIRST = r"^(\d{4})[-./](\d{1,2})[-./](\d{1,2})"
SHORT_YEAR_LAST = r"^(\d{1,2})([./])(\d{1,2})[./](\d\d)(?= |$)"
MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
NAMED_MONTH = rf"(?i:\d\d?[-. ]*{MONTH}[-., ]*\d\d|{MONTH}[-. ]*(?:\d\d?,? )?\d{{4}})"
DATE = "|".join(
    [YEAR_LAST, YEAR_FIRST, SHORT_YEAR_LAST, r"^(?:19|20)\d\d-(?:0\d|1[0-2])$", NAMED_MONTH]
)
ORDERS = {"day_first": r"\3-\2-\1", "month_first": r"\3-\1-\2"}
# These pass for numbers. Each is a date only if the whole column has its form.
COMPACT_FORMS = {
    r"^((?:19|20)\d\d)(0\d|1[0-2])([0-3]\d)$": r"\1-\2-\3",
    r"^(0?[1-9]|1[0-2])[-./]((?:19|20)\d\d)$": r"\2-\1-01",
    r"^([0-3]?\d)([0-3]\d)((?:19|20)\d\d)$": r"\1-\2-\3",
}
DAY_AND_MONTH = r"[0-3]?\d\.(?:0[1-9]|1[0-2])"
OFFSET = r"\d:\d\d(?::[\d.]+)? ?(?:(Z|UTC)|([-+])(\d\d):?(\d\d)?)$"
SUMMER_MINUTES = 60
ADVICE = "write dates as 2026-01-31, with any time as 17:45"


def looks_like_dates(column: Column) -> bool:
    cells = _present(column)[:1000]
    return 2 * sum(bool(re.match(DATE, cell)) for cell in cells) > len(cells)


def counts_periods(column: Column, numbers: NumberReader) -> bool:
    """Whether a column that tells the time holds numbers, such as a week's, and not dates."""
    cells = _present(column)
    if _compact_form(cells) or not numbers.numerals(column).are_most_cells:
        return False
    distinct = pd.Series(cells.unique())
    ends_in_year = distinct.str.fullmatch(r"\d{5,6}").all() and distinct.str[-2:].nunique() <= 3
    if len(distinct) > 6 and (ends_in_year or distinct.str.fullmatch(DAY_AND_MONTH).all()):
        raise column.problem(cells.index[0], f"looks like a date that does not sort: {ADVICE}")
    return True


def read_order(column: Column, numbers: NumberReader, order: str | None) -> pd.Series:
    """Values that sort as the column does; NaN where it is blank."""
    if counts_periods(column, numbers):
        return numbers.read(column)
    ranks = {name: dates.rank() for name, dates in date_readings(column, "UTC").items()}
    return settled(column, ranks, order)


def date_readings(column: Column, zone: str | None = None) -> dict[str, pd.Series]:
    """The dates under each order of day and month that fits them all; NaT where blank.

    Times are by the clock of `zone`, or else as they are written.
    """
    cells = _present(column)
    codes, distinct = pd.factorize(cells)
    text = pd.Series(distinct, dtype=object)
    if form := _compact_form(text):
        text = text.str.replace(form, COMPACT_FORMS[form], regex=True)
    text = text.str.replace(YEAR_FIRST, r"\1-\2-\3", regex=True)
    text = text.str.replace(SHORT_YEAR_LAST, _with_century, regex=True)
    if text.str.match(YEAR_LAST).any():
        spelt = {o: text.str.replace(YEAR_LAST, parts, regex=True) for o, parts in ORDERS.items()}
        parsed = {order: _parsed(own, zone) for order, own in spelt.items()}
    else:
        parsed = dict.fromkeys(ORDERS, _parsed(text, zone))
    readings = {order: dates.iloc[codes].set_axis(cells.index) for order, dates in parsed.items()}
    fitting = {order: dates for order, dates in readings.items() if dates.notna().all()}
    if not fitting:
        nearest = min(readings.values(), key=lambda dates: dates.isna().sum())
        raise column.problem(nearest.isna().idxmax(), f"is not a date: {ADVICE}")
    return {order: dates.reindex(column.cells.index) for order, dates in fitting.items()}


def settled(column: Column, readings: dict[str, pd.Series], order: str | None) -> pd.Series:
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


def zone_of(column: Column) -> str | None:
    """The column's own zone, or its offset in summer. None if it has none, or several."""
    if column.zone:
        return column.zone
    offsets = _offsets(pd.Series(column.cells.unique(), dtype=object))
    if not offsets.max() - offsets.min() <= SUMMER_MINUTES:
        return None
    hours, minutes = divmod(abs(int(offsets.max())), 60)
    return f"{'-' if offsets.max() < 0 else '+'}{hours:02}:{minutes:02}"


def _present(column: Column) -> pd.Series:
    return column.cells[~is_missing(column.cells)]


def _compact_form(cells: pd.Series) -> str | None:
    forms = (form for form in COMPACT_FORMS if len(cells) and cells.str.match(form).all())
    return next(forms, None)


def _with_century(date: re.Match[str]) -> str:
    return f"{date[1]}-{date[3]}-{19 if date[4] >= '69' else 20}{date[4]}"


def _parsed(text: pd.Series, zone: str | None) -> pd.Series:
    instants = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True).dt.as_unit("us")
    # Only forms that leave no doubt about the order go to the lenient parser.
    clear = text.str.match(NAMED_MONTH) | text.str.match(r"\d{4}-(?:0?\d|1[0-2])-\d+ \d+:")
    if (rest := instants.isna() & clear).any():
        lenient = pd.to_datetime(text[rest], format="mixed", errors="coerce", utc=True)
        instants[rest] = lenient.dt.as_unit("us")
    offsets = _offsets(text)
    shifts = pd.to_timedelta(offsets.fillna(0), "min").dt.as_unit("us")
    written = instants.dt.tz_localize(None) + shifts
    if zone is None:
        return written
    converted = instants.dt.tz_convert(zone).dt.tz_localize(None)
    # An offset does not say when summer time begins, so a clock within an hour of it is kept.
    is_near = (converted - written).abs() <= pd.Timedelta(minutes=SUMMER_MINUTES)
    is_same_clock = is_near & (offsets != 0) & zone.startswith(("+", "-"))
    return written.where(offsets.isna() | is_same_clock, converted)


def _offsets(text: pd.Series) -> pd.Series:
    """In minutes east of UTC; NaN where none is written."""
    utc, signs, hours, minutes = (part for _, part in text.str.extract(OFFSET).items())
    size = 60 * hours.astype(float) + minutes.astype(float).fillna(0)
    return size.mask(signs == "-", -size).mask(utc.notna(), 0)
