"""One panel, with its words wrapped to the room that it has. Lengths are in inches."""

from collections.abc import Collection

import numpy as np
from matplotlib.axes import Axes

from pricelearn.drawing.chart import Axis, Panel
from pricelearn.drawing.look import Look
from pricelearn.drawing.marks import Handle, draw_series
from pricelearn.drawing.rows import fit_row_labels
from pricelearn.drawing.text import font, text_height, text_width, wrapped
from pricelearn.drawing.ticks import set_ticks

# The plot's height as a share of the panel's width, within these limits.
ASPECT, LEAST_HEIGHT, MOST_HEIGHT = 0.58, 1.45, 2.7
# Among more panels than this, each is flatter, so that they are likelier to fit on a page.
FEW_PANELS, FLAT_ASPECT = 2, 0.45
# What the layout puts around a plot and between its words, across and down.
SIDE_PADDING, PADDING = 0.3, 0.3


class FittedPanel:
    """`width` is that of the plot with its labels. It is aligned with those it is `among`."""

    def __init__(
        self, panel: Panel, letter: str, look: Look, width: float, among: Collection[Panel] = ()
    ) -> None:
        self._panel, self._look = panel, look
        titles, labels = font("axes.titlesize"), font("axes.labelsize")
        ticks = font("ytick.labelsize")
        self._rows = fit_row_labels(panel.rows, look, width) if panel.rows else None
        if self._rows:
            self.plot_height, self._y_label = self._rows.height, ""
            aligned = [row for each in among or [panel] for row in each.rows]
            margin = fit_row_labels(aligned, look, width).width
        else:
            aspect = ASPECT if len(among) <= FEW_PANELS else FLAT_ASPECT
            self.plot_height = float(np.clip(aspect * width, LEAST_HEIGHT, MOST_HEIGHT))
            self._y_label = wrapped(look.words(panel.y.label), labels, self.plot_height)
            margin = text_height(self._y_label, labels) + text_width("00,000", ticks)
        self._plot_width = width - margin - SIDE_PADDING
        title = f"({letter}) {panel.title}" if letter else panel.title
        self._title = wrapped(look.words(title), titles, self._plot_width)
        self._x_label = wrapped(look.words(panel.x.label), labels, self._plot_width)
        words = text_height(self._title, titles) + text_height(self._x_label, labels)
        self.height = self.plot_height + words + text_height("0", ticks) + PADDING

    def draw(self, axes: Axes) -> dict[str, Handle]:
        """Returns the legend's entries."""
        panel, rows = self._panel, self._rows
        entries = draw_series(axes, panel, self._look, rows.places if rows else None)
        axes.set_title(self._title)
        axes.set(xlabel=self._x_label, ylabel=self._y_label)
        if any(series.mark == "bar" for series in panel.series):
            number = text_width("100.0% ", font("font.size"))
            axes.margins(x=number / max(self._plot_width - number, number))
        is_count = not any(np.any(series.x % 1) for series in panel.series)
        _set_axis(axes, "x", panel.x, is_count and not rows)
        if rows:
            rows.draw(axes)
        else:
            _set_axis(axes, "y", panel.y)
        return entries


def _set_axis(axes: Axes, name: str, axis: Axis, is_count: bool = False) -> None:
    if axis.log:
        axes.set(**{f"{name}scale": "log"})
    # An axis with a free end goes on following its data, should the user change its scale.
    is_free = axis.least is None or axis.most is None
    getattr(axes, f"set_{name}lim")(axis.least, axis.most, auto=is_free)
    set_ticks(getattr(axes, f"{name}axis"), axis.suffix, is_count)
