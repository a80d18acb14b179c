"""Writing a figure as PDF, PNG, SVG or EPS."""

import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from pricelearn.core.storage import atomic
from pricelearn.drawing.layout import StyledFigure
from pricelearn.drawing.look import styled

# So that the same figure gives the same file.
UNDATED: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def save_figure(figure: StyledFigure, paths: Iterable[Path]) -> None:
    with styled(figure.style), warnings.catch_warnings():
        # `find_fonts` told of these once for each label, and not for each character.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        # Once for all formats, since laying it out takes longer than drawing it.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for path in sorted(paths, key=lambda path: path.suffix == ".eps"):
            if path.suffix == ".eps":
                _make_bands_opaque(figure)
            with atomic(path) as scratch, scratch.open("wb") as file:
                figure.savefig(file, format=path.suffix[1:], metadata=UNDATED.get(path.suffix))


def _make_bands_opaque(figure: StyledFigure) -> None:
    """EPS has no transparency, and would draw each band in the full colour of its line."""
    for axes in figure.axes:
        background = np.array(to_rgb(axes.get_facecolor()))
        for band in axes.findobj(PolyCollection):
            *colour, opacity = np.ravel(band.get_facecolor())
            band.set(alpha=1, color=opacity * np.array(colour) + (1 - opacity) * background)
