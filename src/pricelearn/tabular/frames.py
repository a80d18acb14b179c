"""DataFrames, whose rows count from 0, and typed values as the text that a file would hold."""

from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pricelearn.tabular.table import TEXT, Column, Table, Wanted, cell_text, is_real

# Every whole number below this fits a 64-bit integer.
LARGEST_WHOLE = 2.0**63

Given = TypeVar("Given")


def as_pandas(source: Given) -> Given | pd.DataFrame:
    """A table of polars, Arrow or the like as a DataFrame. Anything else stays as it is."""
    is_foreign = hasattr(source, "__arrow_c_stream__") and hasattr(source, "columns")
    if is_foreign and not isinstance(source, pd.DataFrame):
        return pa.table(source).to_pandas()
    return source


def read_frame(frame: pd.DataFrame, wanted: Wanted, first_row: int = 0) -> Table:
    header = wanted.find([list(frame.columns)])
    if header.missing or header.all_places:
        wanted.check(header)
    header = header.within_limit(len(frame))
    rows = pd.RangeIndex(first_row, first_row + len(frame))
    columns = {
        place: _column(header.cells[place].strip(), frame.iloc[:, place].set_axis(rows))
        for place in header.all_places
    }
    return Table(header, columns)


def arrow_column(name: str, values: pa.Array | pa.ChunkedArray, rows: pd.Index) -> Column:
    """It raises an `ArrowException` for lists and the like."""
    text = values.cast(pa.large_string())
    is_float = pa.types.is_floating(values.type)
    if is_float:
        # Arrow would write a long ID as 1.2e+11.
        numbers = np.asarray(values.cast(pa.float64()))
        is_whole = (np.abs(numbers) < LARGEST_WHOLE) & (numbers == np.round(numbers))
        wholes = pa.array(np.where(is_whole, numbers, 0).astype(np.int64))
        text = pc.if_else(is_whole, wholes.cast(pa.large_string()), text)
    return Column(
        name,
        pd.Series(text.fill_null(""), rows, TEXT),
        typed=is_float or pa.types.is_decimal(values.type),
        unit=values.type.unit if pa.types.is_duration(values.type) else None,
        zone=values.type.tz if pa.types.is_timestamp(values.type) else None,
    )


def _column(name: str, values: pd.Series) -> Column:
    categorical = isinstance(values.dtype, pd.CategoricalDtype)
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.to_timestamp()
    if categorical:
        values = values.astype(object)
    try:
        column = arrow_column(name, pa.array(values, from_pandas=True), values.index)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        cells = values.astype(object)
        text = [cell_text(cell).encode(errors="replace").decode() for cell in cells]
        present = pd.Series(text, values.index, TEXT).where(values.notna(), "")
        column = Column(name, present, cells.map(is_real).astype(bool))
    column.categorical = categorical
    return column
