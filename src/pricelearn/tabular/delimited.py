"""Delimited text in any common encoding, with any delimiter and line ending."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest
from pathlib import Path

import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.tabular.encoding import Encoding
from pricelearn.tabular.table import HEADER_WITHIN, TEXT, Column, Header, Table, Wanted, shortfall

DELIMITERS = ",;\t|"
HEAD_CHARACTERS = 2**19
CHUNK_ROWS = 10_000
# An apostrophe that keeps a spreadsheet from computing the text after it.
GUARDED = re.compile(r"^'(?=\s*[-=+@])")
LONGEST_FIELD = 2**31 - 1
# It stands for bytes that cannot be decoded, which only a column that is not used may hold.
REPLACEMENT = "\ufffd"


def read_delimited(path: Path, wanted: Wanted, encoding: Encoding, name: str) -> Table:
    # The limit is the process's, and would refuse a file for one long note.
    usual_limit = csv.field_size_limit(LONGEST_FIELD)
    try:
        return _read(path, wanted, encoding, name)
    finally:
        csv.field_size_limit(usual_limit)


def _read(path: Path, wanted: Wanted, encoding: Encoding, name: str) -> Table:
    # The right delimiter is the one under which the wanted names appear.
    trials = []
    for trial in _delimiter_trials(path, wanted, encoding.name):
        trials.append(trial)
        if not (trial[0].missing or wanted.needs_nothing):
            break
    header, delimiter, head = min(trials, key=lambda trial: shortfall(trial[0]))
    if header.missing and any("\0" in cell for row in head for cell in row):
        raise InputError("this is not delimited text, a workbook, Parquet or Stata")
    _check_header(header, wanted, encoding)
    short: list[int] = []
    cells = pd.concat(list(_chunks(path, encoding.name, delimiter, header, short)))
    if short:
        warn(
            f"{name}: {len(short):,} row(s) have fewer fields than the header, first row "
            f"{short[0]}; the last fields were taken to be blank"
        )
    table = Table(
        header,
        {p: Column(header.cells[p].strip(), _unguarded(cells[p])) for p in header.all_places},
        tops=list(zip_longest(*head[header.row :], fillvalue="")),
        delimiter=delimiter,
        encoding=encoding.name,
        encoding_is_guessed=encoding.is_guessed,
    )
    used = table.columns.values()
    if any(column.cells.str.contains("\0", regex=False).any() for column in used):
        raise InputError("this is not delimited text, a workbook, Parquet or Stata")
    garbled = [column for column in table.by_place.values() if _has_replacements(column)]
    if garbled and not _decodes(path, encoding.name):
        if any(column in used for column in garbled):
            raise _undecodable(encoding.name)
        table.undecodable = [column.name for column in garbled]
    return table


def _check_header(header: Header, wanted: Wanted, encoding: Encoding) -> None:
    """A column may only seem to be missing, because its name was decoded wrongly."""
    try:
        wanted.check(header)
    except InputError as error:
        names = "".join(header.cells)
        may_be_garbled = REPLACEMENT in names or (encoding.is_guessed and not names.isascii())
        if header.missing and may_be_garbled:
            hint = f"it was read as {encoding.name}; if these names look wrong, set `encoding`"
            raise InputError(f"{error} ({hint})") from None
        raise


def _has_replacements(column: Column) -> bool:
    return bool(column.cells.str.contains(REPLACEMENT, regex=False).any())


def _decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while file.read(2**20):
                pass
    except UnicodeError:
        return False
    return True


def _undecodable(encoding: str) -> InputError:
    return InputError(f"the text is not {encoding}: name its encoding in the setting `encoding`")


def _unguarded(cells: pd.Series) -> pd.Series:
    has_guards = cells.str.startswith("'").any()
    return cells.str.replace(GUARDED, "", regex=True) if has_guards else cells


def _delimiter_trials(
    path: Path, wanted: Wanted, encoding: str
) -> Iterator[tuple[Header, str, list[list[str]]]]:
    try:
        with path.open(encoding=encoding, errors="replace", newline="") as file:
            text = file.read(HEAD_CHARACTERS)
    except UnicodeError:
        raise _undecodable(encoding) from None
    # Where no name must appear, the first line's commonest delimiter comes first.
    first = text.lstrip().partition("\n")[0] if wanted.needs_nothing else ""
    for delimiter in sorted(DELIMITERS, key=first.count, reverse=True):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        head: list[list[str]] = []
        with suppress(csv.Error):
            head.extend(islice(rows, HEADER_WITHIN))
        names = ([GUARDED.sub("", cell) for cell in row] for row in head)
        yield wanted.find(names), delimiter, head


def _chunks(
    path: Path, encoding: str, delimiter: str, header: Header, short: list[int]
) -> Iterator[pd.DataFrame]:
    """Also adds to `short` the rows that have fewer fields than the header."""
    width, places = len(header.cells), header.all_places
    picked: dict[int, list[str]] = {}
    named = 1 + max(place for place, cell in enumerate(header.cells) if cell.strip())
    number, line = header.row, 0

    def frame() -> pd.DataFrame:
        return pd.DataFrame(list(picked.values()), list(picked), places, dtype=TEXT)

    with path.open(encoding=encoding, errors="replace", newline="") as file:
        try:
            # A title may hold stray quotes; in the data they would swallow the rows after them.
            list(islice(csv.reader(file, delimiter=delimiter, skipinitialspace=True), header.row))
            rows = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=True)
            for number, row in enumerate(rows, header.row + 1):
                if len(row) > named:
                    _check_unnamed(row, number, named, width, delimiter)
                elif len(row) < named and "".join(row).strip():
                    short.append(number)
                if rows.line_num > line + 1:
                    _check_line_breaks(row, number, named, delimiter)
                line = rows.line_num
                padded = row if len(row) >= width else row + [""] * width
                cells = [padded[place] for place in places]
                if cells[0].strip() or "".join(row).strip("\x1a \t\xa0"):
                    picked[number] = cells
                if len(picked) == CHUNK_ROWS:
                    yield frame()
                    picked.clear()
        except csv.Error as error:
            raise InputError(
                f"row {number + 1} has a stray quote or an endless field ({error})"
            ) from None
    yield frame()


def _check_unnamed(row: list[str], number: int, named: int, width: int, delimiter: str) -> None:
    """A note under a blank header is harmless; digits there are the tail of a split number."""
    if row[named][:1].isdigit() or "".join(row[width:]).strip():
        raise InputError(
            f"row {number} has {len(row)} fields and the header {named}: "
            f"put quotes around values that hold {delimiter!r}"
        )


def _check_line_breaks(row: list[str], number: int, named: int, delimiter: str) -> None:
    """Two stray quotes make one valid field of all the rows between them."""
    later = (line for cell in row for line in cell.splitlines()[1:])
    if any(line.count(delimiter) >= named - 1 for line in later):
        raise InputError(f"row {number} has a stray quote, which swallows the rows after it")
