"""Reading a column of which nothing is known. It never fails, since the user did not ask for it."""

from contextlib import suppress

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.dates import date_readings, looks_like_dates
from pricelearn.tabular.numbers import Numerals
from pricelearn.tabular.table import Column

MOSTLY = 0.9


def guessed_values(column: Column, rows: pd.Index) -> pd.Series:
    """Numbers, dates or categories, for these rows of the file."""
    unique = rows.unique()
    typed = column.typed.loc[unique] if isinstance(column.typed, pd.Series) else column.typed
    sample = Column(column.name, column.cells.loc[unique], typed)
    return _values(sample).loc[rows].reset_index(drop=True).rename(column.name)


def _values(column: Column) -> pd.Series:
    with suppress(InputError):
        if looks_like_dates(column):
            readings = date_readings(column).values()
            # In a wrong order, days turn into months and the dates lie further apart.
            return min(readings, key=lambda dates: dates.max() - dates.min())
        if (numbers := _numbers(column)) is not None:
            return numbers
    return column.cells.str.casefold().replace("", np.nan).astype("category")


def _numbers(column: Column) -> pd.Series | None:
    fits = Numerals(column).fits
    mark = max(fits, key=lambda mark: fits[mark].sum())
    if fits[mark].empty or fits[mark].mean() < MOSTLY:
        return None
    cells = column.cells.where(fits[mark].reindex(column.cells.index, fill_value=False), "")
    return Numerals(Column(column.name, cells, column.typed)).values(mark)
