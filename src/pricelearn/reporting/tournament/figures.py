"""Who loses least: on every market, on one market, and as the customers go by."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from pricelearn.reporting.paper.regret_figures import heading, in_unit
from pricelearn.reporting.style import (
    LOOKS,
    THOUSANDS,
    WIDTH,
    looks,
    mean_with_band,
    plain,
    styled,
)
from pricelearn.reporting.tournament.standings import (
    FIXED_PRICE,
    REFERENCE,
    best_rival,
    is_oracle,
    loss,
    section_title,
    sections,
)
from pricelearn.simulation.runs import Collection

LOST = "Percent of the best possible revenue lost"
PERCENT = FuncFormatter(lambda value, _: f"{value:g}%")
# A logarithmic axis cannot show less.
LEAST_PERCENT = 0.1
MARKS: dict[str, dict[str, Any]] = {
    "Other policies": {"color": "0.8", "marker": "o", "s": 9},
    "Best fixed price (oracle)": {"color": "0.25", "marker": "|", "s": 80},
    "The paper's TDNN": {"color": LOOKS["tdnn"][0], "marker": "s", "s": 24},
    "Best rival": {"color": "#b35fc9", "marker": "D", "s": 28},
    "Adaptive": {"color": "black", "marker": "*", "s": 60},
}


@styled
def curves_figure(runs: Collection) -> Figure:
    """A few policies' cumulative regret. The legend is in the order of the curves' ends."""
    figure = Figure(figsize=(WIDTH, 3.4), layout="constrained")
    axes = figure.subplots()
    styles = looks(runs.policies)
    for policy in sorted(runs.policies, key=runs.share_lost, reverse=True):
        label = f"{runs.policies[policy]} loses {runs.share_lost(policy):.1%}"
        mean_with_band(axes, runs.periods, runs.curves(policy), label, styles[policy])
    axes.set_title(plain(heading(runs)))
    axes.set(xlabel="Customers so far", xlim=(0, runs.horizon))
    axes.set_ylabel(in_unit("Regret: revenue lost so far", runs))
    axes.xaxis.set_major_formatter(THOUSANDS)
    axes.yaxis.set_major_formatter(THOUSANDS)
    axes.legend(title="Of the best possible revenue,", loc="upper left", alignment="left")
    return figure


@styled
def ranking_figure(runs: Collection) -> Figure:
    """One bar for each policy on one market, with the best at the top."""
    policies = sorted(runs.policies, key=runs.share_lost)
    losses = [loss(runs, policy) for policy in policies]
    figure = Figure(figsize=(WIDTH, 1.2 + 0.2 * len(policies)), layout="constrained")
    figure.suptitle(plain(heading(runs)))
    axes = figure.subplots()
    bars = axes.barh(
        range(len(policies)),
        [100 * lost.mean for lost in losses],
        xerr=np.nan_to_num([100 * lost.standard_error for lost in losses]),
        color=[_bar_colour(policy) for policy in policies],
        edgecolor="0.4",
        linewidth=0.5,
        error_kw={"linewidth": 0.8},
    )
    axes.bar_label(bars, [f"{lost.mean:.1%}" for lost in losses], padding=3, size=8.5)
    axes.set_yticks(range(len(policies)), [plain(runs.policies[policy]) for policy in policies])
    axes.set(xlabel=f"{LOST}, over {runs.horizon:,} customers", ylim=(len(policies) - 0.4, -0.6))
    axes.margins(x=0.1)
    axes.xaxis.set_major_formatter(PERCENT)
    axes.grid(False, axis="y")
    return figure


def _bar_colour(policy: str) -> str:
    if is_oracle(policy):
        return "white"
    return LOOKS[policy][0] if policy in (REFERENCE, "tdnn") else "0.75"


@styled
def leaderboard_figure(collections: Sequence[Collection]) -> Figure:
    """One row for each market. The report's tables have the numbers."""
    groups = sections(collections)
    heights = [len(group) for group in groups]
    size = (WIDTH, 1.3 + 0.3 * len(groups) + 0.23 * len(collections))
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("Which policy loses least on each market? Further left is better.")
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, group in zip(panels, groups, strict=True):
        _draw_markets(axes, group)
    panels[-1].set(xscale="log", xlabel=f"{LOST}, on a logarithmic scale")
    panels[-1].xaxis.set_major_formatter(PERCENT)
    panels[-1].tick_params(which="minor", labelbottom=False)
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles[::-1], labels[::-1], loc="outside lower center", ncols=len(MARKS))
    return figure


def _draw_markets(axes: Axes, group: Sequence[Collection]) -> None:
    for role, mark in MARKS.items():
        percents, rows = [], []
        for row, runs in enumerate(group):
            for policy in _policies_in(role, runs):
                percents.append(max(100 * runs.share_lost(policy), LEAST_PERCENT))
                rows.append(row)
        axes.scatter(percents, rows, label=role, **mark)
    places = range(len(group))
    axes.set_yticks(places, [plain(runs.title) for runs in group])
    axes.set_ylim(len(group) - 0.5, -0.5)
    axes.set_title(plain(section_title(group[0])), loc="left")
    rivals = [plain(runs.policies.get(best_rival(runs) or "", "")) for runs in group]
    margin = axes.secondary_yaxis("right")
    margin.set_yticks(places, rivals, color="#7b3294", size=8.5)
    margin.tick_params(length=0)
    margin.spines[:].set_visible(False)


def _policies_in(role: str, runs: Collection) -> list[str]:
    special = {
        "Adaptive": REFERENCE,
        "Best rival": best_rival(runs),
        "The paper's TDNN": "tdnn",
        "Best fixed price (oracle)": FIXED_PRICE,
    }
    if role in special:
        return [policy for policy in runs.policies if policy == special[role]]
    return [p for p in runs.policies if p not in special.values() and not is_oracle(p)]
