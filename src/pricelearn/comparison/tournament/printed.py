"""The tournament's tables for a manuscript."""

from collections.abc import Sequence
from statistics import fmean

from pricelearn.comparison.tournament.standings import REFERENCE, standing
from pricelearn.reporting.columns import rough
from pricelearn.reporting.printed import (
    Number,
    Printed,
    mean_and_error,
    percent_cells,
    regret_cells,
    regret_heading,
)
from pricelearn.simulation.runs import Collection


def printed_ranking(runs: Collection) -> Printed:
    regrets, percents = regret_cells(runs), percent_cells(runs)
    rows = []
    for policy in sorted(runs.policies, key=lambda policy: runs.at(policy).mean()):
        seconds = Number(rough(fmean(runs.measures[policy]["seconds"])))
        rows.append([runs.policies[policy], regrets[policy], percents[policy], seconds])
    return Printed.of_rows(["Policy", regret_heading(runs), "Percent lost", "Seconds"], rows)


def printed_leaderboard(collections: Sequence[Collection]) -> Printed:
    """A row for each market, and a column for each policy."""
    titles, rows = standing(collections), []
    for runs in collections:
        cells = percent_cells(runs)
        rows.append([runs.title, *(cells.get(policy, "") for policy in titles)])
    return Printed.of_rows(["Percent of revenue lost", *titles.values()], rows)


def printed_ablation(collections: Sequence[Collection]) -> Printed:
    rows = []
    for runs in collections:
        regrets = regret_cells(runs)
        for policy, title in runs.policies.items():
            change = mean_and_error(runs.at(policy) - runs.at(REFERENCE))
            rows.append([runs.title, title, regrets[policy], "" if policy == REFERENCE else change])
    return Printed.of_rows(["Market", "Variant", "Regret", "Change"], rows, naming_columns=2)
