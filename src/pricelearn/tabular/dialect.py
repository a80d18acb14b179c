"""How to write a table back, so that the spreadsheet that saved it can open it."""

from typing import NamedTuple

import pandas as pd

from pricelearn.core.errors import warn
from pricelearn.tabular.durations import as_clock_text
from pricelearn.tabular.files import has_guessed_text, warn_of_guessed_text
from pricelearn.tabular.numbers import decimal_mark
from pricelearn.tabular.table import Column, Table


class Dialect(NamedTuple):
    delimiter: str = ","
    decimal: str = "."


def dialect_of(table: Table, decimal: str | None, likely_comma: bool) -> Dialect:
    """`decimal` is the user's setting. A spreadsheet opens a CSV file only by , or ;."""
    has_delimiter = table.delimiter in (",", ";") and len(table.tops) > 1
    if has_delimiter and table.delimiter == ",":
        return Dialect(",", decimal or ".")
    if has_delimiter:
        return Dialect(";", decimal or decimal_mark(table) or ",")
    mark = decimal or decimal_mark(table) or ("," if likely_comma else ".")
    return Dialect(";" if mark == "," else ",", mark)


def echoed(table: Table, dialect: Dialect, source: str) -> pd.DataFrame:
    """Every column as text, under the file's own names."""
    columns = table.by_place.values()
    # Where the columns in use have such text, the reader has warned already.
    if has_guessed_text(table, columns) and not has_guessed_text(table, table.columns.values()):
        warn_of_guessed_text(table, source)
    if table.undecodable:
        warn(
            f"{source}: some text in {', '.join(map(repr, table.undecodable))} is not "
            f"{table.encoding}, and was replaced; to keep it, set `encoding`"
        )
    cells = [_written(column, dialect).rename(column.name) for column in columns]
    return pd.concat(cells, axis=1).reset_index(drop=True)


def _written(column: Column, dialect: Dialect) -> pd.Series:
    """Cells that were stored as numbers get the dialect's mark."""
    if column.unit:
        return as_clock_text(column)
    cells = column.cells if column.padded is None else column.padded
    if dialect.decimal == ".":
        return cells
    numbers = cells.str.replace(".", dialect.decimal, regex=False)
    return cells.mask(pd.Series(column.typed, cells.index), numbers)
