"""An experiment's table: a row for each policy, and for each value of the settings that vary."""

import json
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pricelearn.comparison.experiments.slopes import horizon_slopes, regret_slope
from pricelearn.comparison.experiments.values import heading_of, value_text
from pricelearn.reporting.losses import loss
from pricelearn.reporting.printed import (
    Number,
    Printed,
    mean_and_error,
    percent_cells,
    regret_cells,
    regret_heading,
)
from pricelearn.reporting.statistics import Estimate, estimate, standard_error
from pricelearn.simulation.runs import Collection
from pricelearn.simulation.sweeps import Point

UNKNOWN = Estimate(np.nan, np.nan, np.nan)


def experiment_table(points: Sequence[Point]) -> pd.DataFrame:
    rows = []
    for point in points:
        for policy in point.runs.policies:
            row = {"policy": policy, **as_cells(point.values), **_measures(point.runs, policy)}
            if "horizon" in point.values:
                row |= _interval("horizon_slope", horizon_slopes(points, point, policy))
            rows.append(row)
    return pd.DataFrame(rows)


def as_cells(values: Mapping[str, object]) -> dict[str, object]:
    """A list, a mapping or null is written as JSON, so that it stays one cell that is not blank."""
    return {
        key: value if isinstance(value, str | int | float) else json.dumps(value)
        for key, value in values.items()
    }


def _measures(runs: Collection, policy: str) -> dict[str, object]:
    regret, lost = runs.at(policy), loss(runs, policy)
    gap, gap_error = UNKNOWN, np.nan
    if runs.reference in runs.policies:
        gaps = regret - runs.at(runs.reference)
        gap, gap_error = estimate(gaps, runs.confidence), float(standard_error(gaps))
    return {
        "title": runs.policies[policy],
        "seeds": runs.seeds,
        "horizon": runs.horizon,
        "regret_mean": regret.mean(),
        "regret_se": float(standard_error(regret)),
        "percent_lost": 100 * lost.mean,
        "percent_lost_se": 100 * lost.standard_error,
        **_interval("slope", regret_slope(runs, policy)),
        **_interval("gap", gap),
        "gap_se": gap_error,
    }


def _interval(name: str, measured: Estimate) -> dict[str, float]:
    return dict(zip([name, f"{name}_low", f"{name}_high"], measured, strict=True))


def printed_table(points: Sequence[Point]) -> Printed:
    """At each value, the least regret is in bold."""
    first = points[0].runs
    keys = list(points[0].values)
    reference = (first.policies | first.too_large).get(first.reference or "")
    headings = [
        *(heading_of(key, first) for key in keys),
        "Policy",
        regret_heading(first),
        "Percent lost",
        f"Slope, with its {100 * first.confidence:g}% interval",
        f"Gap to {reference}",
    ]
    rows = []
    for values, runs in points:
        regrets, percents = regret_cells(runs), percent_cells(runs)
        names = [value_text(values[key]) for key in keys]
        for policy, title in runs.policies.items():
            slope, gap = _slope_cell(regret_slope(runs, policy)), _gap_cell(runs, policy)
            rows.append([*names, title, regrets[policy], percents[policy], slope, gap])
        rows += [
            [*names, title, "too little memory", "", "", ""] for title in runs.too_large.values()
        ]
    return Printed.of_rows(headings, rows, naming_columns=len(keys) + 1)


def _slope_cell(slope: Estimate) -> str:
    interval = "" if np.isnan(slope.low) else f" [{slope.low:.2f}, {slope.high:.2f}]"
    return "" if np.isnan(slope.value) else Number(f"{slope.value:.2f}{interval}")


def _gap_cell(runs: Collection, policy: str) -> str:
    if runs.reference not in runs.policies or policy == runs.reference:
        return ""
    return mean_and_error(runs.at(policy) - runs.at(runs.reference))
