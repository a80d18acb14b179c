"""An experiment's figure: the panels of Figures 1 and 2, or regret against what varies."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pricelearn.comparison.experiments.slopes import first_period, horizon_slopes
from pricelearn.comparison.experiments.values import heading_of, is_number, value_text
from pricelearn.core.arrays import Array
from pricelearn.drawing.chart import Axis, Chart, Mark, Panel, Row, Series, label_of, plain
from pricelearn.paper.figures.regret import average_regret_chart, regret_chart
from pricelearn.reporting.chart_parts import heading, in_unit
from pricelearn.reporting.losses import loss
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.runs import Collection
from pricelearn.simulation.sweeps import Point

# Values that span this ratio get a logarithmic axis.
WIDE_RATIO = 20
# The share of a row's height over which its policies are spread.
ROW_SPREAD = 0.6


class Measure(NamedTuple):
    title: str
    axis: Axis
    # A policy's mean and its standard error.
    of: Callable[[Collection, str], tuple[float, float]]


def experiment_chart(points: Sequence[Point]) -> Chart:
    first = points[0]
    if not first.values:
        return _curves(first.runs)
    # The horizon goes along the axis wherever it varies.
    along, *across = sorted(first.values, key=lambda key: key != "horizon")
    panels = []
    for group in _groups(points, across):
        where = [
            f"{_heading(key, first.runs)}: {plain(value_text(group[0].values[key]))}"
            for key in across
        ]
        panels += [_panel(group, along, measure, where) for measure in _measures(first.runs)]
    return Chart(heading(first.runs), panels, _titles(points), columns=2)


def _curves(runs: Collection) -> Chart:
    # A policy without regret has no logarithm, and so no line in the log-log plot.
    with np.errstate(divide="ignore", invalid="ignore"):
        chart = regret_chart(runs, first_period(runs))
    return replace(chart, panels=chart.panels + average_regret_chart(runs).panels)


def _groups(points: Sequence[Point], keys: list[str]) -> list[list[Point]]:
    groups: dict[str, list[Point]] = {}
    for point in points:
        groups.setdefault(repr([point.values[key] for key in keys]), []).append(point)
    return list(groups.values())


def _titles(points: Sequence[Point]) -> dict[str, str]:
    return {name: title for point in points for name, title in point.runs.policies.items()}


def _heading(key: str, runs: Collection) -> str:
    """A figure may give a policy another name than the tables do."""
    if not key.startswith("policies."):
        return plain(heading_of(key, runs))
    _, policy, setting = key.split(".")
    return f"{label_of(policy)}: {plain(setting.replace('_', ' '))}"


def _measures(runs: Collection) -> list[Measure]:
    regret = Axis(in_unit("Regret", runs.unit))
    share = Axis("Revenue lost", suffix="%")
    return [Measure("Final regret", regret, _regret), Measure("Percent lost", share, _percent)]


def _regret(runs: Collection, policy: str) -> tuple[float, float]:
    return runs.at(policy).mean(), float(standard_error(runs.at(policy)))


def _percent(runs: Collection, policy: str) -> tuple[float, float]:
    lost = loss(runs, policy)
    return 100 * lost.mean, 100 * lost.standard_error


def _panel(points: list[Point], key: str, measure: Measure, where: list[str]) -> Panel:
    title = ". ".join([measure.title, *where])
    label = _heading(key, points[0].runs)
    if key == "horizon":
        series = _against_the_horizon(points, measure, where)
        return Panel(title, Axis(label, log=True), series, replace(measure.axis, log=True))
    values = [point.values[key] for point in points]
    if not all(map(is_number, values)):
        rows = [Row(text, f"{label}: {plain(text)}") for text in map(value_text, values)]
        return Panel(title, measure.axis, _in_rows(points, measure), rows=rows)
    x = np.array(values, float)
    is_wide = bool(x.min() > 0 and x.max() >= WIDE_RATIO * x.min())
    series = [_series(points, x, policy, measure) for policy in _titles(points)]
    return Panel(title, Axis(label, log=is_wide), series, measure.axis)


def _series(points: list[Point], x: Array, policy: str, measure: Measure) -> Series:
    places = [place for place in np.argsort(x) if policy in points[place].runs.policies]
    means, errors = np.array([measure.of(points[place].runs, policy) for place in places]).T
    mark: Mark = "line" if len(places) > 1 else "points"
    numbers = x[places], means, means - errors, means + errors
    return Series(policy, mark, *numbers, label_of(policy), policy)


def _in_rows(points: list[Point], measure: Measure) -> list[Series]:
    """For values that are not numbers."""
    policies, rows = list(_titles(points)), np.arange(len(points))
    shifts = ROW_SPREAD * ((np.arange(len(policies)) + 0.5) / len(policies) - 0.5)
    upright = (_series(points, rows, policy, measure) for policy in policies)
    return [
        replace(series, mark="points", x=series.y, y=series.x, shift=float(shift))
        for series, shift in zip(upright, shifts, strict=True)
    ]


def _against_the_horizon(points: list[Point], measure: Measure, where: list[str]) -> list[Series]:
    """Regret has a fitted line, whose slope the legend gives."""
    horizons = np.array([point.runs.horizon for point in points], float)
    drawn = []
    for policy in _titles(points):
        series = _series(points, horizons, policy, measure)
        slope = horizon_slopes(points, points[0], policy).value
        if np.isfinite(slope):
            label = "; ".join([f"{label_of(policy)}: slope {slope:.2f}", *where])
            series = replace(series, label=label)
        if measure.of is not _regret or np.isnan(slope):
            drawn.append(series)
            continue
        level = np.exp(np.log(series.y / series.x**slope).mean())
        line = Series(f"{policy} fitted", "guide", series.x, level * series.x**slope, policy=policy)
        drawn += [line, replace(series, mark="points")]
    return drawn
