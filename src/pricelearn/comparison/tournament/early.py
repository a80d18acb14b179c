"""How the policies stand after their first customers, read from the runs' running totals."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pricelearn.comparison.tournament.standings import REFERENCE, Duel, best_rival, duel
from pricelearn.reporting.columns import Column
from pricelearn.reporting.formats import markdown_table
from pricelearn.reporting.losses import shares_lost
from pricelearn.simulation.catalogue import is_oracle
from pricelearn.simulation.runs import Collection

STAGES = {"first 200": 200, "first 500": 500, "first 2,000": 2000, "whole run": None}


def early_in_brief(contested: Sequence[Collection], confidence: float) -> str:
    rows = [
        _summary(markets, period, confidence, stage)
        for stage, period in STAGES.items()
        if (markets := [runs for runs in contested if _reaches(runs, period)])
    ]
    return (
        "The table gives the percent of revenue lost, as the median over the markets that run so "
        "long. The rival named is the one with the lowest median. The last column counts the "
        "markets on which `adaptive` is ahead of, level with and behind that market's own best "
        "rival.\n\n" + markdown_table(pd.DataFrame(rows), Column)
    )


def early_duels(contested: Sequence[Collection], confidence: float) -> pd.DataFrame:
    return pd.DataFrame(
        {"market": runs.title}
        | {stage: _cell(runs, period, confidence) for stage, period in STAGES.items()}
        for runs in contested
    )


def _reaches(runs: Collection, period: int | None) -> bool:
    return period is None or period <= runs.horizon


def _percent(runs: Collection, policy: str, period: int | None) -> float:
    return float(100 * shares_lost(runs, policy, period).mean())


def _cell(runs: Collection, period: int | None, confidence: float) -> str:
    if not _reaches(runs, period):
        return ""
    own, rival = (_percent(runs, str(p), period) for p in (REFERENCE, best_rival(runs, period)))
    return f"{own:.1f} / {rival:.1f}" + " ★" * (duel(runs, confidence, period) != Duel.LEVEL)


def _summary(
    markets: Sequence[Collection], period: int | None, confidence: float, stage: str
) -> dict[str, str]:
    everywhere = [p for p in markets[0].policies if all(p in runs.policies for runs in markets)]
    medians = {p: np.median([_percent(runs, p, period) for runs in markets]) for p in everywhere}
    rivals = [policy for policy in everywhere if policy != REFERENCE and not is_oracle(policy)]
    rival = min(rivals, key=medians.__getitem__, default=None)
    counts = Counter(duel(runs, confidence, period) for runs in markets)
    standing = [counts[outcome] for outcome in (Duel.AHEAD, Duel.LEVEL, Duel.BEHIND)]
    return {
        "Customers": stage,
        "adaptive": f"{medians[REFERENCE]:.1f}",
        "Rival": f"{medians[rival]:.1f}" if rival else "",
        "Which rival": markets[0].policies[rival] if rival else "",
        "Ahead, level, behind": ", ".join(map(str, standing)),
    }
