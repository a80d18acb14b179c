"""DataFrames and Stata files. The rows of the first count from 0, and of the second from 1."""

import struct
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from pricelearn.core.errors import InputError
from pricelearn.tabular.settings import MOST_CELLS
from pricelearn.tabular.table import TEXT, Column, Table, Wanted, cell_text


def read_frame(frame: pd.DataFrame, wanted: Wanted, first_row: int = 0) -> Table:
    header = wanted.find([list(frame.columns)])
    if header.missing or header.places:
        wanted.check(header)
    if len(frame) * len(header.places) > MOST_CELLS:
        raise InputError(f"its columns hold more than the limit of {MOST_CELLS:,} cells")
    rows = pd.RangeIndex(first_row, first_row + len(frame))
    return Table(
        {
            role: _column(header.cells[place].strip(), frame.iloc[:, place].set_axis(rows))
            for role, place in header.places.items()
        }
    )


def read_stata(path: Path, wanted: Wanted) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"), pd.read_stata(path, iterator=True) as file:
            header = wanted.find([list(file.variable_labels())])
            wanted.check(header)
            names = [header.cells[place] for place in sorted(set(header.places.values()))]
            frame = file.read(columns=names or None, convert_categoricals=False)
            frame = frame.assign(**_labelled(path, frame))
    except InputError:
        raise
    except (ValueError, struct.error, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"the Stata file is damaged ({error})") from None
    return read_frame(frame, wanted, first_row=1)


def _labelled(path: Path, codes: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns whose every value has a label. Zero and one say more than their labels do."""
    found = {}
    for name, values in codes.items():
        if values.nunique() > 1000 or set(values.dropna()) <= {0, 1}:
            continue
        try:
            labels = pd.read_stata(path, columns=[name])[name].astype(object)
        except ValueError:
            # Two values share a label.
            continue
        if all(isinstance(label, str) for label in labels.dropna().unique()):
            found[name] = labels
    return found


def _column(name: str, values: pd.Series) -> Column:
    categorical = isinstance(values.dtype, pd.CategoricalDtype)
    if categorical:
        values = values.astype(object)
    try:
        stored = pa.array(values, from_pandas=True)
        text = stored.cast(pa.large_string()).fill_null("")
        typed: Any = pa.types.is_floating(stored.type) or pa.types.is_decimal(stored.type)
    except (pa.ArrowException, OverflowError):
        text = values.astype(object).map(cell_text).where(values.notna(), "").to_numpy()
        typed = values.astype(object).map(lambda value: isinstance(value, float)).astype(bool)
    return Column(name, pd.Series(text, values.index, TEXT), typed, categorical)
