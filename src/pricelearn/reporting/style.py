"""The look that all figures share. Markers repeat what colours say, for print in grey."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from pricelearn.core.arrays import Array
from pricelearn.core.storage import atomic
from pricelearn.reporting.fonts import find_fonts
from pricelearn.reporting.statistics import standard_error

WIDTH = 7.2  # inches: a journal's full text width
RC: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "figure.titlesize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
# The first four are the paper's colours.
LOOKS = {
    "tdnn": ("#1b8a3a", "o"),
    "dnn": ("#d62728", "s"),
    "linear": ("#1f5fbf", "^"),
    "rmlp2": ("#f28e1c", "D"),
    "adaptive": ("black", "*"),
}
SPARE_COLOURS = ["#7b3294", "#8c564b", "#e377c2", "#17a2b8", "#8a8a00", "#555555", "#003f5c"]
SPARE_MARKERS = "vPX<>hpd"
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")

styled = mpl.rc_context(RC)


def plain(label: str) -> str:
    """Stop matplotlib from reading a user's label as mathematics, or hiding it from a legend."""
    return label.replace("$", r"\$").lstrip("_")


def looks(policies: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Line properties for each policy; markers are staggered so that close curves show."""
    names = list(policies)
    spare = {
        name: (SPARE_COLOURS[i % len(SPARE_COLOURS)], SPARE_MARKERS[i % len(SPARE_MARKERS)])
        for i, name in enumerate(name for name in names if name not in LOOKS)
    }
    return {
        name: dict(zip(("color", "marker"), (LOOKS | spare)[name], strict=True))
        | {"markevery": (0.03 + 0.16 * i / len(names), 0.16), "markerfacecolor": "white"}
        for i, name in enumerate(names)
    }


def mean_with_band(axes: Axes, x: Array, samples: Array, label: str, look: dict[str, Any]) -> None:
    mean, error = samples.mean(axis=0), standard_error(samples)
    axes.plot(x, mean, label=plain(label), **look)
    axes.fill_between(x, mean - error, mean + error, color=look["color"], alpha=0.22, linewidth=0)


def two_panels(title: str, left: str, right: str) -> tuple[Figure, Axes, Axes]:
    figure = Figure(figsize=(WIDTH, 3.3), layout="constrained")
    figure.suptitle(plain(title))
    a, b = figure.subplots(1, 2)
    a.set_title(f"(a) {left}", loc="left")
    b.set_title(f"(b) {right}", loc="left")
    return figure, a, b


def legend_below(figure: Figure, axes: Axes, columns: int = 5) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


@styled
def save_figure(figure: Figure, paths: Iterable[Path]) -> None:
    find_fonts(figure)
    for path in paths:
        undated = {"CreationDate": None} if path.suffix == ".pdf" else None
        with atomic(path) as scratch, warnings.catch_warnings():
            # These were told once for each label, and not for each character.
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure.savefig(scratch, format=path.suffix[1:], metadata=undated)
