"""A chart for a notebook or a script."""

from functools import partial

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pricelearn.drawing.chart import Chart, LookSettings
from pricelearn.drawing.layout import StyledFigure, draw_figure, draw_on


def show(chart: Chart, look: LookSettings, letter: str, axes: Axes | None) -> Figure:
    if axes is not None:
        return draw_on(axes, chart, look, letter)
    # Pyplot's first figure starts its backend. Inside our style, the settings that this changes
    # would be put back afterwards, and a notebook would show no further figure.
    plt.switch_backend(plt.get_backend())
    return draw_figure(chart, look, letter, partial(plt.figure, FigureClass=StyledFigure))
