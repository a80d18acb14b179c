"""Excel workbooks: the one sheet that holds the wanted columns."""

import zipfile
import zlib
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import cache, partial
from itertools import islice
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from pricelearn.core.errors import InputError
from pricelearn.tabular.settings import MOST_UNPACKED_BYTES
from pricelearn.tabular.table import (
    HEADER_WITHIN,
    PERCENT,
    TEXT,
    Column,
    Header,
    Table,
    Wanted,
    cell_text,
    plain_name,
    shortfall,
)
from pricelearn.tabular.xlsx import (
    MOST_EXTENT,
    Formats,
    Rows,
    has_sparse_sheet,
    is_percent,
    number_formats,
    sparse_sheets,
)

# Each sheet, as a function that gives its first so many rows, or all, by their numbers.
Sheets = Mapping[str, Callable[[int | None], Rows]]


def read_workbook(path: Path, wanted: Wanted, sheet: str | None) -> Table:
    try:
        is_xlsx, sheets = _sheets(path)
        name, header = _choose_sheet(sheets, wanted, sheet)
        rows = sheets[name](None)
    except (CalamineError, zipfile.BadZipFile, zlib.error, KeyError, SyntaxError) as error:
        if "cells" in str(error) and ("limit" in str(error) or "exceed" in str(error)):
            raise InputError(
                f"a sheet spans over the limit of {MOST_EXTENT:,} cells: delete what lies far from "
                "the table, or save it as xlsx or CSV"
            ) from None
        raise InputError(f"the workbook is damaged or locked with a password ({error})") from None
    body = {
        number: row
        for number, row in rows.items()
        if number > header.row and any(str(cell).strip() for cell in row)
    }
    formats = number_formats(path, name) if is_xlsx else {}
    columns = {p: _column(header.cells[p].strip(), p, body, formats) for p in header.all_places}
    for column in columns.values():
        column.hides_percents = not is_xlsx
    return Table(header, columns, is_workbook=True)


def _column(name: str, place: int, body: Rows, formats: Formats) -> Column:
    texts, padded, typed, unit = [], [], [], None
    for number, row in body.items():
        cell, style = row[place] if place < len(row) else "", formats.get((number, place), "")
        if isinstance(cell, timedelta):
            cell, unit = cell.total_seconds(), "s"
        text, is_number = cell_text(cell), isinstance(cell, float)
        if isinstance(cell, float) and is_percent(style, cell):
            text = f"{100 * cell:.15g}{PERCENT}"
        texts.append(text)
        padded.append(text.zfill(len(style)) if is_number and set(style) == {"0"} else text)
        typed.append(is_number)
    rows = list(body)
    column = Column(name, pd.Series(texts, rows, TEXT), pd.Series(typed, rows, bool), unit=unit)
    if padded != texts:
        column.padded = pd.Series(padded, rows, TEXT)
    return column


def _sheets(path: Path) -> tuple[bool, Sheets]:
    """Whether this is an xlsx, and its sheets. What would exhaust memory is refused unread."""
    is_xlsx = False
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as package:
            unpacked = sum(member.file_size for member in package.infolist())
            if unpacked > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"the workbook unpacks to {unpacked:,} bytes, over the limit of "
                    f"{MOST_UNPACKED_BYTES:,}: save the sheet as CSV"
                )
            is_xlsx = "xl/workbook.xml" in package.namelist()
            if is_xlsx and has_sparse_sheet(package):
                return True, {n: partial(_first, rows) for n, rows in sparse_sheets(path).items()}
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    loaded = cache(book.get_sheet_by_name)

    def rows(name: str, count: int | None) -> Rows:
        return dict(enumerate(loaded(name).to_python(skip_empty_area=False, nrows=count), 1))

    return is_xlsx, {name: partial(rows, name) for name in book.sheet_names}


def _first(rows: Rows, count: int | None) -> Rows:
    return rows if count is None else dict(islice(rows.items(), count))


def _choose_sheet(sheets: Sheets, wanted: Wanted, sheet: str | None) -> tuple[str, Header]:
    names = [name for name in sheets if sheet is None or plain_name(name) == plain_name(sheet)]
    if not names:
        raise InputError(f"no sheet {sheet!r}; the sheets are {list(sheets)}")
    tops = {name: sheets[name](HEADER_WITHIN + 1) for name in names}
    headers = {
        name: wanted.find(top.get(number, []) for number in range(1, HEADER_WITHIN + 1))
        for name, top in tops.items()
    }
    holding = [
        name
        for name, header in headers.items()
        if not header.missing and max(tops[name], default=0) > header.row
    ]
    if len(holding) > 1:
        raise InputError(
            f"the sheets {holding} all hold these columns: name one in the setting `sheet`"
        )
    name = min(holding or names, key=lambda name: shortfall(headers[name]))
    wanted.check(headers[name])
    return name, headers[name]
