"""Durations as text, such as 5:36:00 or 2 days 05:36:00."""

import pandas as pd

from pricelearn.tabular.numbers import is_missing
from pricelearn.tabular.table import SECONDS, TEXT, Column, cell_text

DURATION = r"^(-)?(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$"


def as_seconds(column: Column) -> Column:
    """A column of durations as numbers with a unit. Any other stays as it is."""
    if not column.cells.str.contains(":", regex=False).any():
        return column
    present = column.cells[~is_missing(column.cells)]
    if present.empty or not present.str.contains(":", regex=False).all():
        return column
    parts = present.astype(object).str.extract(DURATION)
    if parts[2].isna().any():
        return column
    seconds = parts[[1, 2, 3, 4]].astype(float).fillna(0) @ [86_400, 3600, 60, 1]
    cells = seconds.where(parts[0].isna(), -seconds).map(cell_text)
    return Column(
        column.name, cells.reindex(column.cells.index).fillna("").astype(TEXT), True, unit="s"
    )


def as_clock_text(column: Column) -> pd.Series:
    """The cells of a column that has a unit of time, as hours, minutes and seconds."""

    def written(cell: str) -> str:
        try:
            total = float(cell) * SECONDS[str(column.unit)]
        except ValueError:
            return cell
        minutes, seconds = divmod(round(abs(total), 6), 60)
        last = f"{seconds:09.6f}".rstrip("0").rstrip(".")
        return f"{'-' * (total < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{last}"

    return column.cells.map(written).astype(TEXT)
