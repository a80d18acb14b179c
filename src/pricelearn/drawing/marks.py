"""Drawing one series. Each function returns what stands for it in a legend."""

from dataclasses import replace
from typing import TypedDict

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer, Container, ErrorbarContainer
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from pricelearn.core.arrays import Array
from pricelearn.drawing.chart import Panel, Series
from pricelearn.drawing.look import Look

BAND_OPACITY = 0.22
# A line with more points than this has a marker only so often, as a share of the panel's diagonal.
FEW_POINTS, MARKER_GAP = 20, 0.16
THIN = 0.7
# What stands for a series in a legend.
Handle = Line2D | Container


class Style(TypedDict):
    color: ColorType
    label: str


class Marker(TypedDict):
    marker: str
    markersize: float


def draw_series(
    axes: Axes, panel: Panel, look: Look, row_places: Array | None
) -> dict[str, Handle]:
    """Draw them all, and return the legend's entries."""
    entries: dict[str, Handle] = {}
    drawn: Handle
    for place, series in enumerate(panel.series):
        if row_places is not None:
            series = replace(series, y=row_places[series.y.astype(int)] + series.shift)
        label = look.words(series.label)
        style = Style(color=look.colour(series), label=label)
        size = series.marker_size * mpl.rcParams["lines.markersize"]
        marker = Marker(marker=look.marker(series), markersize=size)
        if series.mark == "line":
            drawn = _line(axes, series, style, marker, stagger=place / len(panel.series))
        elif series.mark == "points":
            drawn = _points(axes, series, style, marker, in_rows=bool(panel.rows))
        elif series.mark == "bar":
            drawn = _bar(axes, series, style, panel.x.suffix)
        elif series.mark == "rule":
            drawn = axes.axvline(series.x[0], **style)
        elif series.mark == "guide":
            (drawn,) = axes.plot(series.x, series.y, "--", linewidth=_thin(), **style)
        else:
            (drawn,) = axes.plot(series.x, series.y, **style)
        if label:
            entries.setdefault(label, drawn)
    return entries


def _line(axes: Axes, series: Series, style: Style, marker: Marker, stagger: float) -> Line2D:
    """Markers are staggered, so that curves which lie close together all show."""
    points = np.isfinite(series.y).sum()
    spacing = (0.03 + MARKER_GAP * stagger, MARKER_GAP) if points > FEW_POINTS else None
    (line,) = axes.plot(series.x, series.y, markevery=spacing, **style, **marker)
    if series.low is not None and series.high is not None:
        axes.fill_between(
            series.x, series.low, series.high, color=style["color"], alpha=BAND_OPACITY, linewidth=0
        )
    return line


def _points(
    axes: Axes, series: Series, style: Style, marker: Marker, in_rows: bool
) -> ErrorbarContainer:
    return axes.errorbar(
        series.x,
        series.y,
        xerr=_errors(series, series.x) if in_rows else None,
        yerr=None if in_rows else _errors(series, series.y),
        elinewidth=_thin(),
        linestyle="none",
        markerfacecolor=style["color"],
        **style,
        **marker,
    )


def _bar(axes: Axes, series: Series, style: Style, suffix: str) -> BarContainer:
    bars = axes.barh(
        series.y,
        series.x,
        xerr=_errors(series, series.x),
        edgecolor="0.4",
        linewidth=0.5,
        error_kw={"linewidth": _thin()},
        **style,
    )
    axes.bar_label(bars, [f"{value:.1f}{suffix}" for value in series.x], padding=3, size="small")
    axes.grid(False, axis="y")
    return bars


def _errors(series: Series, values: Array) -> Array | None:
    if series.low is None or series.high is None:
        return None
    # Rounding in the stored table can put a bound of no width on the wrong side.
    return np.maximum([values - series.low, series.high - values], 0)


def _thin() -> float:
    return float(THIN * mpl.rcParams["lines.linewidth"])
