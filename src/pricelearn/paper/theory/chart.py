"""Log-log plots of one study of rates: a row for each setting and a column for each quantity."""

from dataclasses import replace

import numpy as np

from pricelearn.drawing import chart
from pricelearn.drawing.chart import Axis, Chart, Panel
from pricelearn.paper.theory.names import ESTIMATORS, QUANTITIES, STUDIES
from pricelearn.paper.theory.series import Series
from pricelearn.reporting.chart_parts import log_limits, mean_with_band

SIZES = {
    "mean_error": "Random offers, $n$",
    "bias": "Subsample size, $s$",
    "noise_error": "Random offers, $n$",
    "regret": "Customers, $T$",
}
KEY_TO_BOUNDS = chart.Series("bounds", "guide", np.empty(0), np.empty(0), label="The bound's shape")


def rates_chart(series: list[Series]) -> Chart:
    series = [s for s in series if not s.other_bandwidth]
    study = series[0].study
    settings = list(dict.fromkeys(s.setting for s in series))
    quantities = [q for q in QUANTITIES if any(s.quantity == q for s in series)]
    lines: dict[tuple[str, str], list[chart.Series]] = {
        (setting, quantity): [] for setting in settings for quantity in quantities
    }
    for measured in series:
        lines[measured.setting, measured.quantity] += _lines(measured)
    panels = []
    for (setting, quantity), drawn in lines.items():
        # The bias differs too much between settings for one scale to show them all.
        sharing = [setting] if study == "bias" else settings
        limits = log_limits(line.y for each in sharing for line in lines[each, quantity])
        words = QUANTITIES[quantity]
        y = Axis(words[0].upper() + words[1:], True, *limits)
        title = f"${setting}$".replace(", ", r",\ ")
        panels.append(Panel(title, Axis(SIZES[study], log=True), [*drawn, KEY_TO_BOUNDS], y))
    return Chart(STUDIES[study], panels, ESTIMATORS, columns=len(quantities))


def _lines(measured: Series) -> list[chart.Series]:
    """The measurements, and the bound through the first of them."""
    name, x = measured.estimator, measured.grid[measured.fitted]
    line = replace(mean_with_band(name, x, measured.values[:, measured.fitted]), marker_size=0.7)
    if name == "control":
        return [line]
    bound = x**measured.predicted * measured.log_factor[measured.fitted]
    shape = line.y[0] * bound / bound[0]
    return [line, chart.Series(f"{name} bound", "guide", x, shape, policy=name)]
