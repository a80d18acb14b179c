"""Numbers as people write them: 25000, $25,000.00, 25.000,00 EUR, 4.89%, (12)."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pricelearn.core.spreadsheet import matches
from pricelearn.tabular.table import PERCENT, TEXT, Column, Table

MISSING = {"", "-", ".", "?", "na", "n/a", "nan", "none", "null"}
# These patterns run in Arrow's RE2 engine.
UNIT = r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|kr\.?|zł|Kč|%)"
GAP = r"[ \x{a0}\x{202f}\x{2009}]"
# A spreadsheet's errors in any language, such as #N/A, #NV, #NUM!, #NAME? and Err:502.
SHEET_ERROR = r"#(?:[^\s#]+[!?]|n/?[a-z]|getting_data)|#{3,}|err:\d{3}"
FROM_SETTING = ", which the setting `decimal` gives"
PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def _pattern(decimal: str, group: str) -> str:
    # Lakh grouping, as in 1,25,000, has pairs before the last three digits.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}_]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cells: pd.Series) -> pd.Series:
    lower = cells.str.lower()
    return lower.isin(MISSING).astype(bool) | matches(lower, SHEET_ERROR)


def arrow_replace(cells: pd.Series, pattern: str, replacement: str) -> pd.Series:
    replaced = pc.replace_substring_regex(pa.array(cells), pattern, replacement)
    return pd.Series(replaced, cells.index, TEXT)


class Numerals:
    """A column's cells without their units, and what they show of the decimal mark."""

    def __init__(self, column: Column) -> None:
        self.column = column
        present = ~is_missing(column.cells)
        self.bare = bare = column.cells[present]
        self.decorated = bare[~matches(bare, r"[-+.,\deE]*")]
        if len(self.decorated):
            for pattern, replacement in [
                (r"\x{2212}", "-"),
                (rf"^([-+(]?){UNIT}{GAP}*|{GAP}*{UNIT}(\)?)$", r"\1\2"),
                (r"^\((.*)\)$", r"-\1"),
                (rf"(\d)(?:{GAP}|['\x{{2019}}])", r"\1_"),
            ]:
                bare = arrow_replace(bare, pattern, replacement)
            self.bare = bare
        self.typed = pd.Series(column.typed, column.cells.index)[present] & matches(bare, PLAIN)
        self.fits = {mark: matches(bare, PATTERNS[mark]) | self.typed for mark in PATTERNS}
        self.readable = self.fits["."] | self.fits[","]

    @property
    def are_most_cells(self) -> bool:
        """One stray word must not turn a column of numbers into something else."""
        return bool(self.readable.empty or self.readable.mean() >= 0.5)

    @property
    def unit(self) -> str | None:
        return PERCENT if self.decorated.str.contains("%").any() else self.column.unit

    def marks(self) -> dict[str, int]:
        """Each decimal mark that some cell insists on, with the first row that does."""
        insisting = {".": self.fits["."] & ~self.fits[","], ",": self.fits[","] & ~self.fits["."]}
        return {mark: rows.idxmax() for mark, rows in insisting.items() if rows.any()}

    def values(self, mark: str) -> pd.Series:
        other = "," if mark == "." else "."
        text = arrow_replace(self.bare, f"[{other}_]", "").str.replace(",", ".", regex=False)
        text = text.where(~self.typed, self.bare)
        values = pd.Series(np.asarray(pa.array(text).cast(pa.float64())), text.index)
        if not np.isfinite(values).all():
            raise self.column.problem(np.isinf(values).idxmax(), "is too large a number")
        return values.reindex(self.column.cells.index)


class NumberReader:
    """Reads numeric columns of one table, settling the decimal mark from whatever shows it."""

    def __init__(self, table: Table, decimal: str | None, wary: bool = False) -> None:
        """`wary` is for a table whose sibling has decimal commas, so that 1.250 needs a clue."""
        self._table, self._decimal, self._wary = table, decimal, wary
        self.met_decimal_comma = False
        # Only the last is kept, since each is several copies of its column.
        self.numerals = lru_cache(1)(Numerals)

    def read(self, column: Column, advice: str = "") -> pd.Series:
        """NaN where the value is missing."""
        numerals = self.numerals(column)
        if not numerals.readable.all():
            raise column.problem(numerals.readable.idxmin(), f"is not a number{advice}")
        _check_one_unit(numerals)
        mark = self._decimal or self._mark(numerals)
        if not numerals.fits[mark].all():
            raise column.problem(
                numerals.fits[mark].idxmin(),
                f"does not use the decimal mark {mark!r}" + FROM_SETTING * bool(self._decimal),
            )
        self.met_decimal_comma |= mark == ","
        values = numerals.values(mark)
        _check_one_scale(numerals, values)
        return values

    def read_percents(self, column: Column) -> pd.Series:
        """For a column in which 20 means 20%."""
        values = self.read(column)
        sizes = values.abs()
        has_sign = self.numerals(column).unit == PERCENT
        if column.hides_percents and not has_sign and 0 < sizes.max() <= 1:
            raise column.problem(
                sizes.idxmax(),
                f"may mean {values[sizes.idxmax()]:.4g}% or {100 * values[sizes.idxmax()]:.4g}%, "
                "since cells that are formatted as percents are recognised only in xlsx: save the "
                "sheet as xlsx or CSV",
            )
        return values

    @cached_property
    def _used_marks(self) -> set[str]:
        return _marks(map(Numerals, self._table.columns.values()))

    def _mark(self, numerals: Numerals) -> str:
        if marks := numerals.marks():
            return min(marks, key=lambda mark: marks[mark])
        open_cells = numerals.bare[~numerals.typed & matches(numerals.bare, ".*[.,].*")]
        if open_cells.empty:
            return "."
        if mark := self._mark_from_context(numerals, open_cells):
            return mark
        commas = matches(open_cells, ".*,.*")
        raise numerals.column.problem(
            commas.idxmax(),
            "is ambiguous, since its separator may mark thousands or decimals: "
            "give the decimal mark, '.' or ',', in the setting `decimal`",
        )

    def _mark_from_context(self, numerals: Numerals, open_cells: pd.Series) -> str | None:
        """For a column whose every separator has three digits after it; strongest clue first."""
        if used := self._used_marks:
            return min(used) if len(used) == 1 else None
        cell = numerals.column.cells[open_cells.index[0]].lstrip("-(")
        if cell[0] in "$£":
            return "."
        delimiter, unused = self._table.delimiter, decimal_mark(self._table)
        # An unused column may hold codes or dates, so it cannot overrule the delimiter's custom.
        if unused and (delimiter, unused) not in [(",", ","), (";", ".")]:
            return unused
        has_currency = not re.fullmatch(r"[\d.,+)% ]*", cell)
        beside_hundreds = delimiter in ("\t", "|") and matches(numerals.bare, r"\d{3}").any()
        doubtful = self._wary or delimiter == ";" or has_currency or beside_hundreds
        return None if doubtful or matches(open_cells, ".*,.*").any() else "."


def decimal_mark(table: Table) -> str | None:
    """The mark that the top of the table's columns shows, if they agree."""
    tops = (pd.Series(cells, dtype=TEXT).str.strip() for cells in table.tops)
    marks = _marks(Numerals(Column("", cells)) for cells in tops)
    return marks.pop() if len(marks) == 1 else None


def _marks(columns: Iterable[Numerals]) -> set[str]:
    return {mark for numerals in columns if numerals.readable.all() for mark in numerals.marks()}


def _check_one_scale(numerals: Numerals, values: pd.Series) -> None:
    """Beside 25%, a plain 30 is a percent too, but 0.3 is probably a share."""
    is_percent = numerals.decorated.str.contains(PERCENT)
    percents = values[is_percent.index[is_percent]].abs()
    if percents.empty:
        return
    plain = values.drop(percents.index).abs().loc[lambda rest: rest > 0]
    if len(plain) and plain.max() <= 1 and 10 * plain.median() < percents.median():
        raise numerals.column.problem(
            plain.index[0], "looks like a share among percents: write or format them all alike"
        )


def _check_one_unit(numerals: Numerals) -> None:
    units = arrow_replace(numerals.decorated, rf"({UNIT})|.", r"\1")
    units = units[units != ""]
    if units.nunique() > 1:
        row = (units != units.iloc[0]).idxmax()
        raise numerals.column.problem(row, f"is not in {units.iloc[0]} like the rows above it")
