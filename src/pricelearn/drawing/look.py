"""The look of one chart. Markers repeat what colours say, for print in grey."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle

import matplotlib as mpl
import matplotlib.style
from matplotlib.typing import ColorType

from pricelearn.drawing.chart import POLICY_LABEL, Chart, LookSettings, Series, plain

# The first four are the paper's colours.
USUAL = {
    "tdnn": ("#1b8a3a", "o"),
    "dnn": ("#d62728", "s"),
    "linear": ("#1f5fbf", "^"),
    "rmlp2": ("#f28e1c", "D"),
    "adaptive": ("black", "*"),
}
SPARE_MARKERS = "vPX<>hpd"


@contextmanager
def styled(style: Mapping[str, object]) -> Iterator[None]:
    """Matplotlib's own defaults come first, so that no matplotlibrc has any effect."""
    # Without a fixed salt, an SVG's internal names would differ each time.
    with mpl.style.context(["default", {"svg.hashsalt": "pricelearn", **style}]):
        yield


class Look:
    def __init__(self, chart: Chart, settings: LookSettings) -> None:
        self.width = settings["width"]
        self.style = settings["style"]
        self._chosen = settings["policies"]
        self._titles = chart.policies
        with styled(self.style):
            colours = mpl.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
        # Over the whole chart, so that a panel alone has the colours that it has among the others.
        keys = (_key(s) for panel in chart.panels for s in panel.series if _needs_a_colour(s))
        spare = zip(cycle(colours), cycle(SPARE_MARKERS))
        self._usual = USUAL | {key: next(spare) for key in dict.fromkeys(keys) if key not in USUAL}

    def words(self, text: str) -> str:
        """The text, with each policy's label in its place."""
        return POLICY_LABEL.sub(lambda match: self._label(match[1]) or match[0], text)

    def colour(self, series: Series) -> ColorType:
        usual, _ = self._usual.get(_key(series), (mpl.rcParams["text.color"], ""))
        return self._choice(series.policy, "colour") or series.colour or usual

    def marker(self, series: Series) -> str:
        _, usual = self._usual.get(_key(series), ("", "o"))
        return self._choice(series.policy, "marker") or series.marker or usual

    def _label(self, policy: str) -> str:
        return self._choice(policy, "label") or plain(self._titles.get(policy, ""))

    def _choice(self, policy: str, what: str) -> str:
        return self._chosen.get(policy, {}).get(what, "")


def _key(series: Series) -> str:
    return series.policy or f"series {series.name}"


def _needs_a_colour(series: Series) -> bool:
    """A guide that is no policy's has the colour of text."""
    return not series.colour and series.mark != "guide"
