"""The tournament's numbers: what each policy lost, and how it stands against the others."""

from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum

import numpy as np
import pandas as pd

from pricelearn.reporting.losses import loss, shares_lost
from pricelearn.reporting.statistics import estimate, standard_error
from pricelearn.simulation.catalogue import is_oracle
from pricelearn.simulation.runs import Collection

REFERENCE = "adaptive"


def best_rival(runs: Collection, period: int | None = None) -> str | None:
    rivals = [policy for policy in runs.policies if policy != REFERENCE and not is_oracle(policy)]
    return min(rivals, key=lambda policy: runs.at(policy, period).mean(), default=None)


class Duel(StrEnum):
    AHEAD = "ahead"
    BEHIND = "behind"
    LEVEL = "not told apart"


def duel(runs: Collection, confidence: float, period: int | None = None) -> Duel:
    """How the adaptive policy stands against the best rival, compared seed by seed."""
    rival = best_rival(runs, period)
    assert rival is not None
    gaps = shares_lost(runs, rival, period) - shares_lost(runs, REFERENCE, period)
    lead = estimate(gaps, confidence)
    if lead.low > 0:
        return Duel.AHEAD
    return Duel.BEHIND if lead.high < 0 else Duel.LEVEL


def sections(collections: Sequence[Collection]) -> list[list[Collection]]:
    """Markets that can share a table: the replays, named groups, then the others by horizon."""
    grouped = defaultdict(list)
    for runs in collections:
        horizon = 0 if runs.replay or runs.group else runs.horizon
        grouped[not runs.replay, not runs.group, runs.group, horizon].append(runs)
    return [grouped[key] for key in sorted(grouped)]


def section_title(group: Sequence[Collection]) -> str:
    first = group[0]
    if first.replay:
        return first.group or "Real prices"
    if not has_one_horizon(group):
        return first.group
    return f"{first.group or 'Simulated markets'}, with {first.horizon:,} customers"


def has_one_horizon(group: Sequence[Collection]) -> bool:
    return len({runs.horizon for runs in group}) == 1


def standing(collections: Sequence[Collection]) -> dict[str, str]:
    """Each policy's name and title, by the geometric mean of the shares that it lost."""
    titles = {name: title for runs in collections for name, title in runs.policies.items()}
    shares = pd.DataFrame([{p: runs.share_lost(p) for p in runs.policies} for runs in collections])
    logs = np.log(shares.clip(lower=1e-9))
    # Against each market's median, since a policy may have run on only some of them.
    order = logs.sub(logs.median(axis=1), axis=0).mean().sort_values(kind="stable").index
    too_large = {name: title for runs in collections for name, title in runs.too_large.items()}
    return {name: titles[name] for name in order} | too_large


def leaderboard(collections: Sequence[Collection]) -> pd.DataFrame:
    """Gaps are paired by seed, against the market's best entrant. Oracles are not ranked."""
    rows = []
    for runs in collections:
        ordered = sorted(runs.policies, key=lambda policy: runs.at(policy).mean())
        entrants = [policy for policy in ordered if not is_oracle(policy)]
        leader = runs.at((entrants or ordered)[0])
        for policy in ordered:
            regret, lost = runs.at(policy), loss(runs, policy)
            rows.append(
                {
                    "market": runs.title,
                    "rank": "oracle" if is_oracle(policy) else str(1 + entrants.index(policy)),
                    "policy": policy,
                    "seeds": runs.seeds,
                    "regret_mean": regret.mean(),
                    "regret_se": float(standard_error(regret)),
                    "gap_to_best": (regret - leader).mean(),
                    "gap_se": float(standard_error(regret - leader)),
                    "share_lost": lost.mean,
                    "seconds": np.mean(runs.measures[policy]["seconds"]),
                    "unit": runs.unit,
                    "experiment": runs.name,
                    "horizon": runs.horizon,
                    "share_lost_se": lost.standard_error,
                    "worst_regret": regret.max(),
                    "worst_share_lost": lost.worst,
                    "share_earned": 1 - lost.mean if runs.replay else np.nan,
                }
            )
    return pd.DataFrame(rows)


def ablation_table(collections: Sequence[Collection]) -> pd.DataFrame:
    """Each variant's regret less the whole policy's, paired by seed."""
    rows = []
    for runs in collections:
        whole = runs.at(REFERENCE)
        for policy, title in runs.policies.items():
            regret = runs.at(policy)
            rows.append(
                {
                    "market": runs.title,
                    "variant": title,
                    "seeds": runs.seeds,
                    "regret_mean": regret.mean(),
                    "change": (regret - whole).mean(),
                    "change_se": float(standard_error(regret - whole)),
                }
            )
    return pd.DataFrame(rows)


def losses(collections: Sequence[Collection], policy: str, confidence: float) -> pd.DataFrame:
    """On each market, who beats `policy` and who cannot be told from it."""
    rows = []
    for runs in collections:
        gaps = {
            title: estimate(runs.at(policy) - runs.at(other), confidence)
            for other, title in runs.policies.items()
            if other != policy
        }
        better = [title for title, gap in gaps.items() if gap.low > 0]
        level = [title for title, gap in gaps.items() if not (gap.low > 0 or gap.high < 0)]
        rows.append(
            {
                "market": runs.title,
                "regret": runs.at(policy).mean(),
                "regret_se": float(standard_error(runs.at(policy))),
                "beaten by": "; ".join(better) or "none",
                "level with": "; ".join(level) or "none",
            }
        )
    return pd.DataFrame(rows)
