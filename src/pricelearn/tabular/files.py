"""Opening a table by what it holds, whatever its name ends in."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike as OsPath
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.core.storage import PathLike
from pricelearn.tabular.delimited import read_delimited
from pricelearn.tabular.encoding import encoding_of
from pricelearn.tabular.formats import format_of
from pricelearn.tabular.frames import read_frame
from pricelearn.tabular.packed import PACKED, holds_workbook, unpack
from pricelearn.tabular.parquet import read_parquet
from pricelearn.tabular.settings import Reading, check_file
from pricelearn.tabular.stata import read_stata
from pricelearn.tabular.table import Column, Table, Wanted
from pricelearn.tabular.workbook import read_workbook

Source: TypeAlias = PathLike | pd.DataFrame
MOST_LAYERS = 2
# Text that depends on the code page. These signs and spaces come with amounts.
FOREIGN = "[^\x00-\x7f€£¥\xa0]"


def source_name(source: Source) -> str:
    if isinstance(source, pd.DataFrame):
        return "the DataFrame"
    if not isinstance(source, str | OsPath):
        library, kind = type(source).__module__.partition(".")[0], type(source).__name__
        named = kind if library == "builtins" else f"{library}'s {kind}"
        remedy = ": call its collect() first" * hasattr(source, "collect")
        raise InputError(f"a table is a path or a DataFrame, and not {named}{remedy}")
    return str(Path(source).expanduser())


@contextmanager
def open_table(
    source: Source,
    wanted: Wanted,
    reading: Reading,
    *,
    may_be_empty: bool = False,
    related_encoding: str | None = None,
) -> Iterator[Table]:
    """Yield the wanted columns. Errors, those of the caller's block too, gain the source's name."""
    name = source_name(source)
    if not isinstance(source, pd.DataFrame):
        check_file(Path(name))
    with naming(name):
        if isinstance(source, pd.DataFrame):
            table = read_frame(source, wanted)
        else:
            with _unpacked(Path(name)) as file:
                table = _read(file, wanted, reading, name, related_encoding)
        for column in table.by_place.values():
            if column.cells.empty and not may_be_empty:
                raise InputError("there are no rows under the header")
            column.cells = column.cells.str.strip()
        if has_guessed_text(table, table.columns.values()):
            warn_of_guessed_text(table, name)
        yield table


def has_guessed_text(table: Table, columns: Iterable[Column]) -> bool:
    return table.encoding_is_guessed and any(c.cells.str.contains(FOREIGN).any() for c in columns)


def warn_of_guessed_text(table: Table, source: str) -> None:
    warn(f"{source}: read as {table.encoding}; if labels look wrong, set `encoding`")


@contextmanager
def _unpacked(file: Path, layers: int = 0) -> Iterator[Path]:
    kind = format_of(file)
    if kind not in PACKED or (kind == "zip" and holds_workbook(file)):
        yield file
        return
    if layers == MOST_LAYERS:
        raise InputError("it is packed over and over: unpack it first")
    with TemporaryDirectory() as folder:
        unpack(file, kind, inner := Path(folder, "table"))
        with _unpacked(inner, layers + 1) as innermost:
            yield innermost


def _read(file: Path, wanted: Wanted, reading: Reading, name: str, related: str | None) -> Table:
    kind = format_of(file)
    if kind in ("workbook", "zip"):
        return read_workbook(file, wanted, reading.sheet)
    if kind == "text":
        encoding = encoding_of(file, reading.encoding, related)
        return read_delimited(file, wanted, encoding, name)
    return (read_parquet if kind == "parquet" else read_stata)(file, wanted)
