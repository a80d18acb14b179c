"""A table as people read it: headings, and cells of text."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.reporting.columns import Column, column
from pricelearn.reporting.losses import loss
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.catalogue import is_oracle
from pricelearn.simulation.runs import Collection


class Number(str):
    """A number that is already written out. Its column is set to the right."""


class Best(Number):
    """It is printed in bold."""


class Formula(str):
    """It is LaTeX already."""


class Printed(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    are_numbers: list[bool]
    # So many columns name a row. They are repeated if the table is too wide for one page.
    naming_columns: int = 1

    @classmethod
    def of(
        cls, table: pd.DataFrame, column: Callable[[str], Column] = column, naming_columns: int = 1
    ) -> Self:
        """With the frame's own columns."""
        columns = [column(str(name)) for name in table.columns]
        rows = [list(map(_cell, row, columns)) for row in table.astype(object).to_numpy().tolist()]
        are_numbers = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
        return cls([each.heading for each in columns], rows, are_numbers, naming_columns)

    @classmethod
    def of_rows(
        cls, headings: Sequence[str], rows: Iterable[Sequence[str]], naming_columns: int = 1
    ) -> Self:
        """Columns that are empty throughout are left out."""
        columns = list(zip(headings, *rows, strict=True))
        filled = [cells for place, cells in enumerate(columns) if place == 0 or any(cells[1:])]
        top, *body = map(list, zip(*filled, strict=True))
        are_numbers = [any(isinstance(cell, Number) for cell in cells) for cells in filled]
        return cls(top, body, are_numbers, naming_columns)


def mean_and_error(samples: Array, is_best: bool = False) -> Number:
    """Both end at the error's second digit or the mean's fifth, and keep their whole parts."""
    mean, error = float(samples.mean()), float(standard_error(samples))
    scale = max(abs(mean) / 1000, error) if error > 0 else abs(mean) / 10
    decimals = max(0, 1 - int(np.floor(np.log10(scale)))) if scale > 0 else 0
    text = f"{mean:z,.{decimals}f}" + ("" if np.isnan(error) else f" ± {error:,.{decimals}f}")
    return Best(text) if is_best else Number(text)


def regret_cells(runs: Collection) -> dict[str, Number]:
    """By policy, with the least in bold."""
    best = _best(runs)
    return {policy: mean_and_error(runs.at(policy), policy in best) for policy in runs.policies}


def percent_cells(runs: Collection) -> dict[str, Number]:
    """The same for the percent of revenue lost."""
    best = _best(runs)
    texts = {policy: loss(runs, policy).percent_text() for policy in runs.policies}
    return {policy: (Best if policy in best else Number)(text) for policy, text in texts.items()}


def regret_heading(runs: Collection) -> str:
    return f"Regret, in {runs.unit}" if runs.unit else "Regret"


def _best(runs: Collection) -> list[str]:
    """An oracle is no competitor."""
    means = {policy: runs.at(policy).mean() for policy in runs.policies if not is_oracle(policy)}
    return [policy for policy, mean in means.items() if mean == min(means.values())]


def _cell(value: Any, shown: Column) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else shown.text(value)
