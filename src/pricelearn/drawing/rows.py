"""The labels of a panel that has rows in place of a vertical axis."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from pricelearn.core.arrays import Array
from pricelearn.drawing.chart import Row
from pricelearn.drawing.look import Look
from pricelearn.drawing.text import font, text_height, text_width, wrapped

# The most of a panel's width that the labels take, and the notes.
LABEL_SHARE, NOTE_SHARE = 0.46, 0.27
# In a narrower panel, in inches, a note goes under its label and not in the right margin.
LEAST_WIDTH_FOR_NOTES = 5.5
# In lines of text.
GAP = 0.15


@dataclass(frozen=True)
class RowLabels:
    rows: list[Row]
    labels: list[str]
    notes: list[str]

    @property
    def heights(self) -> Array:
        """As multiples of a row of one line."""
        both = zip(self.labels, self.notes, strict=True)
        lines = np.array([1 + max(label.count("\n"), note.count("\n")) for label, note in both])
        return (lines + GAP) / (1 + GAP)

    @property
    def places(self) -> Array:
        return np.cumsum(self.heights) - self.heights / 2 - 0.5

    @property
    def height(self) -> float:
        """In inches, as is `width`."""
        return float(self.heights.sum() * (1 + GAP) * text_height("x", font("ytick.labelsize")))

    @property
    def width(self) -> float:
        bold = font("ytick.labelsize", weight="bold")
        return sum(max(text_width(t, bold) for t in side) for side in (self.labels, self.notes))

    def draw(self, axes: Axes) -> None:
        axes.set_yticks(self.places, self.labels, va="center")
        for label, row in zip(axes.get_yticklabels(), self.rows, strict=True):
            if row.bold:
                label.set_fontweight("bold")
        axes.set_ylim(self.heights.sum() - 0.5, -0.5)
        if any(self.notes):
            margin = axes.secondary_yaxis("right")
            margin.set_yticks(self.places, self.notes, va="center")
            margin.tick_params(length=0)
            margin.spines[:].set_visible(False)


def fit_row_labels(rows: list[Row], look: Look, width: float) -> RowLabels:
    labels, notes = [], []
    for row in rows:
        size = font("ytick.labelsize", weight="bold" if row.bold else "normal")
        label, note = wrapped(look.words(row.label), size, LABEL_SHARE * width), ""
        if row.note and width < LEAST_WIDTH_FOR_NOTES:
            label += ":\n" + wrapped(look.words(row.note), size, LABEL_SHARE * width)
        else:
            note = wrapped(look.words(row.note), size, NOTE_SHARE * width)
        labels.append(label)
        notes.append(note)
    return RowLabels(rows, labels, notes)
