"""Columns of words: outcomes, and categories."""

import re

import pandas as pd

from pricelearn.tabular.numbers import is_missing
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Column, plain_name

TRUTH = dict.fromkeys(["yes", "true"], 1.0) | dict.fromkeys(["no", "false"], 0.0)
OUTCOMES = (
    TRUTH | dict.fromkeys(["1", "y", "t", "won"], 1.0) | dict.fromkeys(["0", "n", "f", "lost"], 0.0)
)
WHOLE = re.compile(r"^(\d+)[.,]0+$")
MOST_LISTED, MOST_SPELLINGS = 20, 12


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
    outcomes = as_truths(cells, words)
    unknown = outcomes.isna() & ~is_missing(cells)
    if unknown.any():
        others = cells[unknown].unique()[1:]
        listed = ", ".join(repr(cell[:40]) for cell in others[:MOST_LISTED])
        listed += ", ..." if len(others) > MOST_LISTED else ""
        also = f", and nor is {listed}" if listed else ""
        raise column.problem(
            unknown.idxmax(),
            f"is not a known outcome{also}: list each in the setting `accepted_words` or "
            "`rejected_words`",
        )
    return outcomes


def as_truths(cells: pd.Series, words: dict[str, float] = OUTCOMES) -> pd.Series:
    """1 or 0 for each of the `words`, and NaN for any other cell."""
    plain = {cell: WHOLE.sub(r"\1", plain_name(cell)) for cell in cells.unique()}
    return cells.map({cell: words.get(word) for cell, word in plain.items()}).astype(float)


def outcome_words(column: Column, outcomes: pd.Series) -> list[str]:
    """How the column writes a refusal, and how it writes a sale."""
    return [", ".join(column.cells[outcomes == outcome].unique()[:5]) for outcome in (0, 1)]


def holds_truths(column: Column) -> bool:
    """Whether it has only yes and no, or true and false; or else both 1 and 0."""
    distinct = pd.Series(column.cells.unique())
    distinct = distinct[~is_missing(distinct)]
    if not 0 < len(distinct) <= MOST_SPELLINGS:
        return False
    digits = as_truths(distinct, {"1": 1.0, "0": 0.0})
    has_both_digits = digits.notna().all() and digits.nunique() == 2
    return bool(has_both_digits or as_truths(distinct, TRUTH).notna().all())


def read_categories(cells: pd.Series) -> pd.Series:
    """Labels that differ in case or spacing are one. Only a blank is missing: NA is a place."""
    keys = {spelling: plain_name(spelling) for spelling in cells[cells != ""].unique()}
    labels: dict[str, str] = {}
    for spelling, key in keys.items():
        labels.setdefault(key, " ".join(spelling.split()))
    merged = cells.map({spelling: labels[key] for spelling, key in keys.items()})
    return merged.astype(pd.CategoricalDtype([labels[key] for key in sorted(labels)]))
