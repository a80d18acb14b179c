"""Columns of words: outcomes, and categories."""

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.numbers import is_missing
from pricelearn.tabular.settings import MOST_CATEGORIES, Reading
from pricelearn.tabular.table import Column, plain_name

TRUTH = dict.fromkeys(["yes", "true"], 1.0) | dict.fromkeys(["no", "false"], 0.0)
OUTCOMES = (
    TRUTH | dict.fromkeys(["1", "y", "t", "won"], 1.0) | dict.fromkeys(["0", "n", "f", "lost"], 0.0)
)


def read_outcomes(column: Column, reading: Reading) -> pd.Series:
    """1, 0, or NaN where the outcome is missing."""
    words = (
        OUTCOMES
        | {plain_name(word): 1.0 for word in reading.accepted_words}
        | {plain_name(word): 0.0 for word in reading.rejected_words}
    )
    cells = column.cells
    if column.codes is not None and column.codes.isin(["0", "1", ""]).all():
        cells = column.codes
    cells = cells.str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    outcomes = cells.map({cell: words.get(plain_name(cell)) for cell in cells.unique()}).astype(
        float
    )
    unknown = outcomes.isna() & ~is_missing(cells)
    if unknown.any():
        raise column.problem(
            unknown.idxmax(),
            "is not a known outcome: list it in the setting `accepted_words` or `rejected_words`",
        )
    return outcomes


def outcome_words(column: Column, outcomes: pd.Series) -> list[str]:
    """How the column writes a refusal, and how it writes a sale."""
    return [", ".join(column.cells[outcomes == outcome].unique()[:5]) for outcome in (0, 1)]


def read_truths(column: Column) -> pd.Series | None:
    """A column of yes and no, or true and false, as 1 and 0; None for any other."""
    truths = column.cells.str.lower().map(TRUTH).astype(float)
    return truths if (truths.notna() | is_missing(column.cells)).all() else None


def read_categories(column: Column, most: float = MOST_CATEGORIES) -> pd.Series:
    """Labels that differ in case or spacing are one. Only a blank is missing: NA is a place."""
    spellings = column.cells[column.cells != ""].unique()
    labels: dict[str, str] = {}
    for spelling in spellings:
        labels.setdefault(plain_name(spelling), " ".join(spelling.split()))
        if len(labels) > most:
            raise InputError(
                f"column {column.name!r} has more than {most:,} distinct text values: "
                "group them, or leave the feature out"
            )
    ordered = [labels[key] for key in sorted(labels)]
    merged = column.cells.map({spelling: labels[plain_name(spelling)] for spelling in spellings})
    return merged.astype(pd.CategoricalDtype(ordered))
