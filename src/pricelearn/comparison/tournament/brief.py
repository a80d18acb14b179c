"""The passages of the tournament's report that the README and the docs repeat."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pricelearn.comparison.tournament.standings import REFERENCE, Duel, best_rival, duel
from pricelearn.paper.claims.regret import BENCHMARKS, METHODS
from pricelearn.reporting.columns import Column
from pricelearn.reporting.formats import markdown_table
from pricelearn.reporting.losses import Loss, shares_lost
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.catalogue import FIXED_PRICE, is_oracle
from pricelearn.simulation.runs import Collection


def carry_over(collections: Sequence[Collection]) -> str:
    """How the paper's four policies rank, on the markets where all of them ran."""
    four = [*METHODS, *BENCHMARKS]
    markets = [runs for runs in collections if set(four) <= set(runs.policies)]
    if not markets:
        return ""
    has_own = any(runs.name == "tournament/synthetic" for runs in markets)
    means = [{policy: runs.at(policy).mean() for policy in four} for runs in markets]
    behind = {
        method: sum(all(mean[other] < mean[method] for other in BENCHMARKS) for mean in means)
        for method in METHODS
    }
    tdnn_best = sum(mean["tdnn"] == min(mean.values()) for mean in means)
    return (
        f"On {behind['tdnn']} of our {len(markets)} markets, both benchmarks have a lower mean "
        f"regret than TDNN. They both beat DNN on {behind['dnn']}. TDNN is the best of the four on "
        f"{tdnn_best}."
    ) + (" These counts include the paper's own market." if has_own else "")


def adaptive_in_brief(contested: Sequence[Collection], confidence: float) -> str:
    outcomes = Counter(duel(runs, confidence) for runs in contested)
    rivals = {p for runs in contested for p in runs.policies if not is_oracle(p)} - {REFERENCE}
    return (
        f"We ran `adaptive` against {len(rivals)} other policies on {len(contested)} markets, "
        f"with {contested[0].seeds} seeds. It is ahead of the best rival on "
        f"{outcomes[Duel.AHEAD]} markets, behind on {outcomes[Duel.BEHIND]}, and too close to "
        f"tell on {outcomes[Duel.LEVEL]}."
    )


def rivals_table(contested: Sequence[Collection]) -> str:
    rows = [_row(*row) for row in _rows_shown(contested).items()]
    if not rows:
        return ""
    return (
        "The table gives the percent of revenue lost, as a mean ± its standard error. The best "
        "rival is picked on each market after the runs. The last column is the share of customers "
        "to whom TDNN quotes a random price, in order to learn.\n\n"
        + markdown_table(pd.DataFrame(rows), Column)
    )


def _rows_shown(contested: Sequence[Collection]) -> dict[str, list[Collection]]:
    """The markets that were not designed here. Those of a named group share a row."""
    rows = defaultdict(list)
    for runs in contested:
        if not {"tdnn", FIXED_PRICE} <= set(runs.policies):
            continue
        if runs.group:
            rows[runs.group].append(runs)
        elif runs.replay:
            rows[f"{runs.title} (real prices)"].append(runs)
        elif runs.name == "tournament/synthetic":
            rows[f"{runs.title} (the paper's)"].append(runs)
    return rows


def _row(title: str, markets: Sequence[Collection]) -> dict[str, str]:
    def percent_lost(policies: Sequence[str]) -> str:
        """Of one policy on each market, averaged over the markets."""
        pairs = list(zip(markets, policies, strict=True))
        by_seed = np.mean([shares_lost(runs, policy) for runs, policy in pairs], axis=0)
        mean = np.mean([runs.share_lost(policy) for runs, policy in pairs])
        return Loss(float(mean), float(standard_error(by_seed)), by_seed.max()).percent_text()

    count, rivals = len(markets), [str(best_rival(runs)) for runs in markets]
    names = {runs.policies[rival] for runs, rival in zip(markets, rivals, strict=True)}
    exploring = [r.at("tdnn", total="exploration_periods").mean() / r.horizon for r in markets]
    return {
        "Market": title if count == 1 else f"{title} (mean of {count})",
        "adaptive": percent_lost([REFERENCE] * count),
        "Best rival": percent_lost(rivals),
        "Which rival": names.pop() if len(names) == 1 else "differs by market",
        "Best fixed price, in hindsight": percent_lost([FIXED_PRICE] * count),
        "TDNN": percent_lost(["tdnn"] * count),
        "TDNN explores on": f"{np.mean(exploring):.0%}",
    }
