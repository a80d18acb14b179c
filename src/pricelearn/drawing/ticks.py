"""Ticks whose labels do not touch, whatever the axis' length and the font's size."""

# Matplotlib's locators ignore how wide labels are, and can leave a short log axis with one tick.

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axis import XAxis, YAxis
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator, NullFormatter

from pricelearn.drawing.text import POINTS_PER_INCH

MOST_TICKS = 7
# In multiples of the font's size.
DIGIT_WIDTH, LEAST_GAP = 0.6, 0.7
# Over a smaller ratio than this, a logarithmic axis has too few round numbers of its own kind.
NARROW_RATIO = 3.5
MILLION = 1e6


def set_ticks(axis: XAxis | YAxis, suffix: str, is_count: bool = False) -> None:
    def label(value: float, _position: int | None) -> str:
        number = f"{value / MILLION:,.10g}M" if abs(value) >= MILLION else f"{value + 0:,.10g}"
        return (number + suffix).replace("-", "\N{MINUS SIGN}")

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())
    axis.set_major_locator(RoomyLocator(axis.get_major_locator(), is_count))


class RoomyLocator(Locator):
    """The densest of several kinds of round numbers whose labels fit."""

    axis: XAxis | YAxis

    def __init__(self, usual: Locator, is_count: bool) -> None:
        self._usual, self._is_count = usual, is_count
        self._known: dict[tuple[float, ...], Sequence[float]] = {}

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted([vmin, vmax])
        # One drawing asks many times.
        key = low, high, self._length()
        if key not in self._known:
            for locator in self._candidates(low, high):
                ticks = [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
                if self._fit(ticks, low, high):
                    break
            self._known[key] = ticks
        return self._known[key]

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self._usual.nonsingular(v0, v1)

    def _candidates(self, low: float, high: float) -> Iterator[Locator]:
        if self.axis.get_scale() == "log" and high > NARROW_RATIO * low:
            for multiples in [(1, 1.5, 2, 3, 4, 6), (1, 2, 5), (1, 3), (1,)]:
                yield LogLocator(subs=multiples, numticks=99)
            yield from (LogLocator(base=10**step, numticks=99) for step in (2, 3))
        else:
            for count in range(MOST_TICKS, 1, -1):
                yield MaxNLocator(count, steps=[1, 2, 5, 10], integer=self._is_count)

    def _length(self) -> float:
        """In points."""
        axes = self.axis.axes
        pixels = axes.bbox.width if isinstance(self.axis, XAxis) else axes.bbox.height
        return float(pixels * POINTS_PER_INCH / axes.figure.dpi)

    def _fit(self, ticks: list[float], low: float, high: float) -> bool:
        start, end, *places = self.axis.get_transform().transform(np.array([low, high, *ticks]))
        gaps = np.diff(places) * self._length() / (end - start)
        sizes = np.ones(len(ticks))
        if isinstance(self.axis, XAxis):
            labels = self.axis.get_major_formatter().format_ticks(ticks)
            sizes = DIGIT_WIDTH * np.array([len(label) for label in labels])
        needed = (sizes[1:] + sizes[:-1]) / 2 + LEAST_GAP
        font_size = self.axis.majorTicks[0].label1.get_fontproperties().get_size_in_points()
        return len(ticks) <= MOST_TICKS + 1 and bool((gaps >= font_size * needed).all())
