"""Rows that add up the others, and so are no offers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.selling.logs.log_file import LogFile

TOTAL = r"(?i)\b(?:sub|zwischen)?(?:tota+l[es]?|sum|summe|somme|suma|gesamt\w*|overall|all)\b"
# Subtotals, their totals and a grand total each count every offer once more.
MOST_LEVELS = 3


def total_rows(file: LogFile) -> pd.Index:
    """They are known by their sums. Words and blanks only say which rows to add up."""
    roles = file.roles
    if not (roles.offers or roles.units):
        return file.quotes.index[:0]
    counts = file.quotes[["offers", "sold", "units"] if roles.offers else ["units"]].fillna(0)
    for rows, is_called_so in _candidates(file, counts):
        # Sales that were given as rates do not add up exactly.
        if _add_up(counts.iloc[:, :1] if is_called_so else counts, rows):
            return counts.index[rows]
    return counts.index[:0]


def _candidates(file: LogFile, counts: pd.DataFrame) -> Iterator[tuple[pd.Series, bool]]:
    columns = [column.cells[counts.index] for column in file.table.by_place.values()]
    called_so = [cells.str.contains(TOTAL).astype(bool) for cells in columns]
    yield pd.concat(called_so, axis=1).any(axis=1), True
    yield from ((rows, True) for rows in called_so)
    is_largest = counts.iloc[:, 0] == counts.iloc[:, 0].max()
    yield is_largest, False
    yield from (((cells == "").astype(bool), False) for cells in columns)
    for cells in columns if file.roles.offers else []:
        # A subtotal that keeps the label of its group is half of that group.
        is_half = (2 * counts == counts.groupby(cells).transform("sum")).all(axis=1)
        yield from [(is_half, False), (is_half | is_largest, False)]


def _add_up(counts: pd.DataFrame, rows: pd.Series) -> bool:
    if not 0 < 2 * rows.sum() <= (~rows).sum():
        return False
    totals, parts = counts[rows].sum(), counts[~rows].sum()
    levels = range(1, MOST_LEVELS + 1)
    return bool(parts.any()) and any(np.allclose(totals, n * parts, rtol=1e-9) for n in levels)
