"""A number that is given as the date but does not keep time, such as the week of the year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.column_names import names_a_year
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.tabular.table import Column

# The last quarter, month, day of a month, week and day of a year, allowing for holidays.
LAST_OF_A_CYCLE = {4, 12, *range(28, 32), *range(50, 54), *range(355, 367)}
# A file is in order of time if this share of its steps go the same way.
IN_ORDER, FEWEST_STEPS = 0.9, 3


def periods_out_of_order(evidence: Evidence) -> Iterator[Finding]:
    file, name = evidence.log.file, evidence.log.roles.date
    if not name or file.values[name].dtype != float:
        return
    periods = file.values[name].dropna()
    columns = list(file.table.by_place.values())
    if _loses_a_final_zero(file.table.columns[name].cells[periods.index], periods):
        fault = "has both months or weeks 1 and 10 after the point, which are one number"
    elif _starts_again(periods, columns):
        fault = "seems to start again, as the number of a week does at New Year"
    else:
        return
    message = (
        f"the column {name!r} {fault}. Its highest value is then not the present, and the prices "
        "would be for the wrong time. Give dates, or numbers that keep rising"
    )
    yield Finding(Severity.STOP, message)


def _loses_a_final_zero(cells: pd.Series, periods: pd.Series) -> bool:
    return bool(cells[periods % 1 > 0].nunique() > periods[periods % 1 > 0].nunique())


def _starts_again(periods: pd.Series, columns: list[Column]) -> bool:
    distinct = np.unique(periods)
    first, last = distinct[[0, -1]]
    spans_a_cycle = last in LAST_OF_A_CYCLE and 0 <= first <= 1 + last // 20
    if not spans_a_cycle or (distinct % 1).any() or len(distinct) < 3:
        return False
    cells = {column.name: column.cells[periods.index] for column in columns}
    years = [cells.pop(name) for name in list(cells) if names_a_year(name)]
    if any(_falls_as_years_rise(periods, own) for own in years):
        return True
    return _has_a_gap(distinct) or _jumps_back(periods.to_numpy(), list(cells.values()))


def _falls_as_years_rise(periods: pd.Series, years: pd.Series) -> bool:
    ends = periods[years != ""].groupby(years).agg(["min", "max"])
    return bool((ends["min"] < ends["max"].shift()).any())


def _has_a_gap(distinct: Array) -> bool:
    """A log from October to March has the highest and lowest weeks, and none between them."""
    second, widest = np.sort(np.diff(distinct))[-2:]
    return bool(widest >= 2 * second and widest > distinct[-1] / 10)


def _jumps_back(periods: Array, columns: list[pd.Series]) -> bool:
    """In a file that is in order of time, and not merely where the next store's rows begin."""
    steps = np.diff(periods)
    is_jump = np.abs(steps) > periods.max() / 2
    signs = np.sign(steps[~is_jump & (steps != 0)])
    if len(signs) < FEWEST_STEPS or abs(signs.mean()) < 2 * IN_ORDER - 1:
        return False
    unexplained = is_jump & (steps * signs.mean() < 0)
    for cells in columns:
        changes = np.diff(pd.factorize(cells)[0]) != 0
        if changes.sum() < len(signs) / 2:
            unexplained &= ~changes
    return bool(unexplained.any())
