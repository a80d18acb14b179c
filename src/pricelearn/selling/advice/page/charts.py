"""The page's charts. They hold none of the user's text, which only the browser can draw safely."""

import base64
import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pricelearn.core.arrays import Array
from pricelearn.drawing.look import styled
from pricelearn.selling.advice.curve import Curve, Scale
from pricelearn.selling.logs.roles import Roles

LOGGED, ADVISED, INK = "#9ca3af", "#0b63b6", "#1f2937"
PERCENT = FuncFormatter(lambda share, _: f"{100 * share:g}%")
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")
# A narrow figure with large type can still be read at a phone's width.
SIZE = (4.4, 5.6)
STYLE = {
    "font.size": 11,
    "axes.titlesize": 11,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "legend.fontsize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "lines.linewidth": 1.2,
}


@styled(STYLE)
def margin_chart(curve: Curve, roles: Roles) -> str:
    figure = Figure(figsize=SIZE, layout="constrained")
    margin, sales, prices = figure.subplots(3, sharex=True, height_ratios=[2.2, 1, 1.1])
    price, value, low, high, sold = np.array(curve.bands).T
    margin.fill_between(price, low, high, color=INK, alpha=0.15, linewidth=0)
    margin.plot(price, value, "o-", color=INK, markersize=4)
    if curve.advised_margin is not None:
        margin.axhline(curve.advised_margin, color=ADVISED, linestyle="--", label="advised prices")
    if curve.logged_margin is not None:
        margin.axhline(curve.logged_margin, color=LOGGED, linestyle="--", label="logged prices")
        margin.legend(loc="best", frameon=False, borderaxespad=0.2)
    margin.set_title(f"{roles.goal.capitalize()} per offer, and how unsure it is", loc="left")
    margin.set_ylim(bottom=min(0, value.min()))
    margin.yaxis.set_major_formatter(THOUSANDS)
    sales.plot(price, sold, "o-", color=INK, markersize=4)
    sales.set_title("Units sold per offer" if roles.units else "Offers that sell", loc="left")
    sales.set_ylim(0, 1.15 * sold.max())
    sales.yaxis.set_major_formatter(THOUSANDS if roles.units else PERCENT)
    sales.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5]))
    _draw_prices(prices, curve)
    file = io.BytesIO()
    figure.savefig(file, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()


def _draw_prices(axes: Axes, curve: Curve) -> None:
    ends = np.quantile([curve.logged, curve.advised], [0.005, 0.995], axis=1)
    edges = np.linspace(0.97 * ends.min(), 1.03 * ends.max(), 31)

    def heights(prices: Array) -> Array:
        """Each is scaled to its own peak, or one advised price would flatten the logged ones."""
        counts = np.histogram(np.clip(prices, *edges[[0, -1]]), edges, weights=curve.offers)[0]
        return counts / counts.max()

    axes.stairs(heights(curve.logged), edges, fill=True, color=LOGGED, label="logged")
    axes.stairs(heights(curve.advised), edges, color=ADVISED, linewidth=1.8, label="advised")
    axes.set_title("Where the prices lie", loc="left")
    axes.legend(loc="upper left", ncols=2, borderaxespad=0, frameon=False)
    axes.set(xlabel=curve.scale.value, yticks=[], ylim=(0, 1.55))
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5]))
    axes.xaxis.set_major_formatter(THOUSANDS if curve.scale == Scale.MONEY else PERCENT)
