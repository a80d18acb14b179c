"""Opening a table by what it holds, whatever its name ends in."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike as OsPath
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import pandas as pd

from pricelearn.core.errors import InputError, naming
from pricelearn.core.storage import PathLike
from pricelearn.tabular.delimited import read_delimited
from pricelearn.tabular.formats import format_of
from pricelearn.tabular.frames import read_frame, read_stata
from pricelearn.tabular.packed import PACKED, holds_workbook, unpack
from pricelearn.tabular.parquet import read_parquet
from pricelearn.tabular.settings import Reading, check_file
from pricelearn.tabular.table import Table, Wanted
from pricelearn.tabular.workbook import read_workbook

Source: TypeAlias = PathLike | pd.DataFrame
MOST_LAYERS = 2


def source_name(source: Source) -> str:
    if isinstance(source, pd.DataFrame):
        return "the DataFrame"
    if not isinstance(source, str | OsPath):
        raise InputError(f"a table is a path or a DataFrame, and not {type(source).__name__}")
    return str(Path(source).expanduser())


@contextmanager
def open_table(
    source: Source, wanted: Wanted, reading: Reading, may_be_empty: bool = False
) -> Iterator[Table]:
    """Yield the wanted columns. Errors, those of the caller's block too, gain the source's name."""
    name, is_frame = source_name(source), isinstance(source, pd.DataFrame)
    if not is_frame:
        check_file(Path(name))
    with naming(name):
        table = read_frame(source, wanted) if is_frame else _read(Path(name), wanted, reading)
        for column in table.columns.values():
            if column.cells.empty and not may_be_empty:
                raise InputError("there are no rows under the header")
            column.cells = column.cells.str.strip()
        yield table


def _read(file: Path, wanted: Wanted, reading: Reading, layers: int = 0, name: str = "") -> Table:
    kind = format_of(file)
    if kind == "workbook" or (kind == "zip" and holds_workbook(file)):
        return read_workbook(file, wanted, reading.sheet)
    if kind in PACKED:
        if layers == MOST_LAYERS:
            raise InputError("it is packed over and over: unpack it first")
        with TemporaryDirectory() as folder:
            unpack(file, kind, inner := Path(folder, "table"))
            return _read(inner, wanted, reading, layers + 1, name or str(file))
    if kind == "text":
        return read_delimited(file, wanted, reading.encoding, name or str(file))
    return (read_parquet if kind == "parquet" else read_stata)(file, wanted)
