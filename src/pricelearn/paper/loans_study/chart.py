"""The lead of the paper's methods under each reading of Section 4.2."""

from collections.abc import Sequence

import numpy as np

from pricelearn.drawing.chart import Axis, Chart, Panel, Series, label_of, plain
from pricelearn.paper.loans.readings import is_literal
from pricelearn.paper.loans_study.cases import Case

TITLES = {"recorded": "Recorded outcomes", "shuffled": "Shuffled outcomes"}
LINEAR_SHARE = Axis("Share of the mean valuation that a line explains, $R^2$", least=0, most=1)
LEAD = "Lead over the better benchmark, in percent of revenue"
TIE = Series("tie", "guide", np.array([0, 1]), np.zeros(2))


def leads_chart(cases: Sequence[Case], title: str) -> Chart:
    """The lead of DNN and TDNN under each reading, against how linear its market is."""
    groups = {kind: [case for case in cases if case.kind == kind] for kind in TITLES}
    points = {kind: [_leads(m, group) for m in ("tdnn", "dnn")] for kind, group in groups.items()}
    leads = np.concatenate([[0], *(series.y for panel in points.values() for series in panel)])
    margin = 0.1 * np.ptp(leads) + 0.5
    axis = Axis(LEAD, least=float(leads.min() - margin), most=float(leads.max() + margin))
    panels = [
        Panel(TITLES[kind], LINEAR_SHARE, [TIE, *points[kind], _literal(group)], axis)
        for kind, group in groups.items()
    ]
    heading = f"{plain(title)}: each of {len(groups['recorded'])} readings gives a pair of points"
    return Chart(heading, panels, cases[0].runs.policies, columns=2)


def _leads(method: str, cases: Sequence[Case]) -> Series:
    shares = np.array([case.linear_share for case in cases])
    lead, low, high = np.array([case.lead(method) for case in cases]).T
    return Series(method, "points", shares, lead, low, high, label_of(method), method)


def _literal(cases: Sequence[Case]) -> Series:
    share = np.array([case.linear_share for case in cases if is_literal(case.settings)])
    return Series("literal", "rule", share, np.zeros(1), label="The literal reading", colour="0.7")
