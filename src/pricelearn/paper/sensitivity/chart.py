"""The forest plot: each policy's regret relative to TDNN's, under every variant."""

import numpy as np

from pricelearn.drawing.chart import Axis, Chart, Panel, Row, Series, label_of, plain
from pricelearn.paper.sensitivity.report import Variant

TDNN = label_of("tdnn")
SHIFTS = {"dnn": 0, "linear": -0.22, "rmlp2": 0.22}


def forest_chart(markets: list[list[Variant]]) -> Chart:
    title = f"Right of the line, {TDNN} wins. Bold rows reverse a clear gap of the defaults."
    return Chart(title, list(map(_market, markets)), markets[0][0].runs.policies)


def _market(variants: list[Variant]) -> Panel:
    baseline = variants[0]
    rows = [Row(v.title, plain(v.title), bold=bool(v.reversals(baseline))) for v in variants]
    places = np.arange(len(rows))
    series = [Series("tdnn", "rule", np.ones(len(rows)), places, label=TDNN, policy="tdnn")]
    for policy, shift in SHIFTS.items():
        ratio, low, high = 1 + np.array([v.excess(policy, "tdnn") for v in variants]).T
        # With few seeds an interval can reach below zero, which this axis cannot show.
        numbers = ratio, places, np.maximum(low, ratio / 2), high
        named = label_of(policy), policy
        series.append(Series(policy, "points", *numbers, *named, marker_size=0.7, shift=shift))
    label = f"Regret as a multiple of {TDNN}'s, with paired {baseline.confidence:.0%} intervals"
    title = f"{plain(baseline.runs.title)}, {baseline.runs.seeds} seeds"
    return Panel(title, Axis(label, log=True), series, rows=rows)
