"""Figures 3 to 5 have a row for each reading of Section 4.2."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pricelearn.core.storage import read_archive
from pricelearn.drawing.chart import Chart
from pricelearn.paper.loans.readings import Reading, reading_name, reading_words


def by_reading(charts: Sequence[Chart], calibrations: Sequence[Path]) -> Chart:
    """Each chart is labelled from its calibration. A single one needs no label."""
    if len(charts) == 1:
        return charts[0]
    headers = (read_archive(path, "calibration", header_only=True)[0] for path in calibrations)
    return readings_chart(charts, [header["report"]["settings"] for header in headers])


def readings_chart(charts: Sequence[Chart], readings: Sequence[Reading]) -> Chart:
    """One chart for each reading, as the rows of one figure under the last one's title."""
    panels = []
    for chart, reading in zip(charts, readings, strict=True):
        name = f"{reading_name(reading).capitalize()} reading"
        subtitle = f"{name}: {reading_words(reading)}"
        for panel in chart.panels:
            panels.append(replace(panel, title=f"{name}: {panel.title.lower()}", subtitle=subtitle))
    return replace(charts[-1], panels=panels)
