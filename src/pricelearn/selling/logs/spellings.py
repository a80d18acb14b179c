"""Cells that differ as written and are read as one value, such as a0Kx and a0KX, or 1.1 and 1.10.

They are usually one thing that was typed in two ways. If their prices differ, they are two things.
"""

import pandas as pd
from scipy.stats import rankdata

from pricelearn.core.analysis_of_variance import differ_between
from pricelearn.core.arrays import Array
from pricelearn.selling.logs.fields import Field, Kind
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.log_file import LogFile

# With fewer rows for each spelling, a column is no use as labels.
FEWEST_ROWS_EACH = 5


def spelling_goes_with_price(
    cells: pd.Series, values: pd.Series, prices: Array, sold: Array
) -> bool:
    """Sales and refusals are compared apart, since a cell may have been retyped after a sale."""
    (spellings, written), (meanings, read) = (
        pd.factorize(column, use_na_sentinel=False) for column in (cells, values)
    )
    if len(written) <= len(read):
        return False
    return differ_between(rankdata(prices), spellings, meanings, sold > 0)


def with_spellings_kept_apart(file: LogFile, shares: pd.Series) -> LogFile:
    """`shares` are the prices of the usable rows, as shares of any reference price."""
    rows = shares.index
    sold = file.quotes["sold"][rows].to_numpy()
    for name in file.plain_features:
        cells, values = file.table.columns[name].cells, file.values[name]
        if file.fields[name].kind == Kind.DATE:
            continue
        if not spelling_goes_with_price(cells[rows], values[rows], shares.to_numpy(), sold):
            continue
        fact = f"cells of {name!r} such as {_example(cells[rows], values[rows])} differ in price"
        labels = sorted(cells[cells != ""].unique())
        if values.dtype == "category" or FEWEST_ROWS_EACH * len(labels) <= len(rows):
            file = file.with_field(name, Field(Kind.LABELS, labels=labels))
            message = f"{fact}, so each spelling was read as a label of its own"
            finding = Finding(Severity.NOTE, message)
        else:
            message = f"{fact}, but were read as one number. Add a feature that tells them apart"
            finding = Finding(Severity.DOUBT, message)
        file = file._replace(findings=[*file.findings, finding])
    return file


def _example(cells: pd.Series, values: pd.Series) -> str:
    distinct = cells.drop_duplicates().sort_values()
    alike = distinct.groupby(values[distinct.index], observed=True, dropna=False)
    spellings = next(own for _, own in alike if len(own) > 1)
    return " and ".join(repr(cell[:40]) for cell in spellings.iloc[:2])
