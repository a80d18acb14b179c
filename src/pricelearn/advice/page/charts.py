"""The page's charts. They hold none of the user's text, which only the browser can draw safely."""

import base64
import io

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from pricelearn.advice.response import Curve
from pricelearn.core.arrays import Array
from pricelearn.reporting.style import RC, THOUSANDS

LOGGED, ADVISED = "#6b7280", "#0b63b6"
styled = mpl.rc_context(RC | {"font.family": "DejaVu Sans", "svg.hashsalt": "advice"})


@styled
def acceptance_chart(curve: Curve) -> str:
    axes, bins = _axes(), curve.bins
    axes.vlines(bins["price"], bins["low"], bins["high"], color=LOGGED)
    axes.plot(
        bins["price"], bins["observed"], "o", color=LOGGED, label="observed, with 95% interval"
    )
    axes.plot(bins["price"], bins["fitted"], "x-", color=ADVISED, label="fitted on other rows")
    axes.set(ylabel="accepted", ylim=(0, None))
    axes.set_xlabel(
        "price, as a share of the usual one for similar customers" if curve.relative else "price"
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1) if curve.relative else THOUSANDS)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    return _image(axes)


@styled
def price_chart(logged: Array, advised: Array) -> str:
    axes = _axes()
    ends = np.quantile([logged, advised], [0.002, 0.998], axis=1)
    low, high = 0.98 * ends.min(), 1.02 * ends.max()
    wide = high > 20 * low
    edges = (np.geomspace if wide else np.linspace)(low, high, 41)
    for prices, label, colour in [(logged, "logged", LOGGED), (advised, "recommended", ADVISED)]:
        shares = np.histogram(np.clip(prices, low, high), edges)[0] / len(prices)
        axes.stairs(
            shares,
            edges,
            fill=colour == LOGGED,
            color=colour,
            label=label,
            linewidth=1.6,
            alpha=0.45 if colour == LOGGED else 1,
        )
    axes.set(xlabel="price", ylabel="share of offers", xscale="log" if wide else "linear")
    if wide:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_formatter(THOUSANDS)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    return _image(axes)


def _axes() -> Axes:
    return Figure(figsize=(7.2, 3.1), layout="constrained").subplots()


def _image(axes: Axes) -> str:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    file = io.BytesIO()
    axes.figure.savefig(file, format="svg", metadata={"Date": None})  # type: ignore[union-attr]
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()
