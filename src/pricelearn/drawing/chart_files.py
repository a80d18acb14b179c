"""A chart on disk: its numbers in NAME.csv, and its words and look in NAME.json."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.core.storage import atomic, write_text
from pricelearn.drawing.chart import (
    FULL_WIDTH,
    Axis,
    Chart,
    LookSettings,
    Panel,
    Row,
    Series,
    letters,
)

FORMAT_VERSION = 1
NUMBERS = ["x", "y", "low", "high"]


def save_chart(chart: Chart, look: LookSettings, table: Path) -> None:
    with atomic(table) as scratch:
        _table(chart).to_csv(scratch, index=False, float_format="%.10g")
    stored = {"format_version": FORMAT_VERSION, "chart": chart, "look": look}
    write_text(table.with_suffix(".json"), json.dumps(stored, default=_words, indent=1) + "\n")


def load_chart(table: Path) -> tuple[Chart, LookSettings]:
    """The chart, and the look that it was drawn with."""
    try:
        stored = json.loads(table.with_suffix(".json").read_bytes())
        if (version := stored["format_version"]) > FORMAT_VERSION:
            raise InputError(f"{table} has a newer format, {version}: upgrade pricelearn")
        numbers = pd.read_csv(table, converters={"panel": str, "series": str})
        panels = [
            _panel(words, numbers[numbers["panel"] == letter])
            for letter, words in zip(letters(), stored["chart"].pop("panels"), strict=False)
        ]
        return Chart(panels=panels, **stored["chart"]), stored["look"]
    except InputError:
        raise
    except (KeyError, OSError, TypeError, ValueError) as error:
        raise InputError(f"{table} or its .json is damaged ({error}): run snakemake") from None


def _table(chart: Chart) -> pd.DataFrame:
    parts = []
    for letter, panel in chart.lettered.items():
        for series in (series for series in panel.series if len(series.x)):
            part: dict[str, object] = {"panel": letter, "series": series.name}
            if panel.rows:
                part["row"] = [panel.rows[int(place)].name for place in series.y]
            for name in NUMBERS:
                values = getattr(series, name)
                part[name] = np.nan if values is None else np.asarray(values, float)
            parts.append(pd.DataFrame(part))
    return pd.concat(parts)


def _words(part: object) -> dict[str, object]:
    is_series = isinstance(part, Series)
    return {key: value for key, value in vars(part).items() if not (is_series and key in NUMBERS)}


def _panel(stored: State, numbers: pd.DataFrame) -> Panel:
    series = []
    for words in stored["series"]:
        own = numbers[numbers["series"] == words["name"]]
        x, y, low, high = own[NUMBERS].to_numpy(float).T
        bounds = {} if np.isnan(low).all() else {"low": low, "high": high}
        series.append(Series(x=x, y=y, **bounds, **words))
    rows = [Row(**row) for row in stored["rows"]]
    x_axis, y_axis = Axis(**stored["x"]), Axis(**stored["y"])
    return Panel(stored["title"], x_axis, series, y_axis, rows, stored["subtitle"])


def stored_look(tables: Iterable[Path]) -> LookSettings:
    """That of the first of these charts that can be read, or else matplotlib's own."""
    for table in tables:
        with suppress(KeyError, OSError, ValueError):
            return json.loads(table.with_suffix(".json").read_bytes())["look"]
    return LookSettings(width=FULL_WIDTH, policies={}, style={})
