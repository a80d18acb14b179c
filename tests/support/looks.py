"""Drawing a chart as the pipeline does, and finding words that are cut off or collide."""

from itertools import combinations

from matplotlib.text import Text
from project import ROOT

from pricelearn.drawing.layout import draw_figure
from pricelearn.drawing.look import styled
from pricelearn.pipeline.planning.figure_look import STYLE_FILE, read_style


def look(width=7.2, policies=None, **style):
    return {
        "width": width,
        "policies": policies or {},
        "style": read_style(ROOT / STYLE_FILE) | style,
    }


def drawn(chart, letter="", **changes):
    return draw_figure(chart, look(**changes), letter)


def faults(figure):
    """Texts that leave the figure or touch each other, and legends that cover a plot."""
    figure.draw_without_rendering()
    unused = set()
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        # Locators also give ticks beyond the axis' ends, and matplotlib draws only these.
        with styled(figure.style):
            in_use = axis._update_ticks()
        unused |= {tick.label1 for tick in axis.majorTicks if tick not in in_use}
    texts = [t for t in figure.findobj(Text) if t.get_visible() and t.get_text()]
    # Half a pixel is rounding.
    boxes = [(t.get_text(), t.get_window_extent().padded(-0.5)) for t in texts if t not in unused]
    found = [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
    found += [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    for legend in figure.legends:
        found += [
            "legend" for axes in figure.axes if legend.get_window_extent().overlaps(axes.bbox)
        ]
    return found
