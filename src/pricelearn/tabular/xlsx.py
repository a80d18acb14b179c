"""What the fast workbook library cannot do with an xlsx file: number formats, and sparse sheets."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import column_index_from_string

Rows = dict[int, Sequence[object]]
Formats = dict[tuple[int, int], str]  # by the row's number and the column's place

CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
# The fast library lays out every cell up to the furthest, and refuses more than the last number.
SMALL_EXTENT, LEAST_FILLED, MOST_EXTENT = 10**6, 0.2, 10**8
# A percent, or a code that is padded with zeros.
TELLING_STYLE = re.compile(rb'numFmtId="(?:9|10)"|formatCode="(?:[^"]*%|00+")')
TELLING = re.compile(r"%|^00+$")
# Quoted text, an escaped character, padding, fill, and a colour, condition or currency.
LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]', re.DOTALL)


def has_sparse_sheet(package: zipfile.ZipFile) -> bool:
    """The cells themselves are scanned, since the extent that a sheet declares can be wrong."""
    for name in package.namelist():
        if not (name.startswith("xl/worksheets/") and name.endswith(".xml")):
            continue
        width = height = filled = 0
        with package.open(name) as member:
            tail = b""
            while block := member.read(2**22):
                text, _, tail = (tail + block).rpartition(b">")
                if cells := CELL.findall(text + b">"):
                    letters = {column.decode() for column, _ in cells}
                    width = max(width, *map(column_index_from_string, letters))
                    height, filled = max(height, int(cells[-1][1])), filled + len(cells)
        if width * height > min(MOST_EXTENT, max(SMALL_EXTENT, filled / LEAST_FILLED)):
            return True
    return False


def sparse_sheets(path: Path) -> dict[str, Rows]:
    with _opened(path) as book:
        return {
            sheet.title: {
                number: [_as_the_fast_library_gives(cell.value) for cell in row]
                for number, row in _rows(sheet)
            }
            for sheet in book.worksheets
        }


def number_formats(path: Path, sheet: str) -> Formats:
    """Those that change what a cell says: one that shows 4.89% stores 0.0489, and 007 stores 7."""
    with zipfile.ZipFile(path) as package:
        listed = "xl/styles.xml" in package.namelist()
        if not (listed and TELLING_STYLE.search(package.read("xl/styles.xml"))):
            return {}
    with _opened(path) as book:
        return {
            (number, cell.column - 1): cell.number_format
            for number, row in _rows(book[sheet])
            for cell in row
            if isinstance(cell.value, int | float) and TELLING.search(cell.number_format)
        }


def is_percent(number_format: str, value: float) -> bool:
    """A format has up to four sections: for positive numbers, negative ones, zero and text."""
    sections = LITERAL.sub("", number_format).split(";")
    return "%" in sections[int(value < 0 and len(sections) > 1)]


@contextmanager
def _opened(path: Path) -> Iterator[openpyxl.Workbook]:
    with (
        path.open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book,
    ):
        yield book


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[ReadOnlyCell, ...]]]:
    sheet.reset_dimensions()
    return ((number, row) for number, row in enumerate(sheet.iter_rows(), 1) if row)


def _as_the_fast_library_gives(value: object) -> object:
    return "" if value is None else float(value) if type(value) is int else value
