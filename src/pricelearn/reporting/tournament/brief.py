"""The two passages of the tournament's report that the README repeats."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from pricelearn.reporting.columns import Column
from pricelearn.reporting.formats import markdown_table, markdown_text
from pricelearn.reporting.paper.regret_claims import BENCHMARKS, METHODS
from pricelearn.reporting.tournament.standings import (
    FIXED_PRICE,
    REFERENCE,
    Duel,
    best_rival,
    duel,
    is_oracle,
    loss,
)
from pricelearn.simulation.runs import Collection


def carry_over(collections: Sequence[Collection]) -> str:
    """How the paper's four policies rank, on the markets where all of them ran."""
    four = [*METHODS, *BENCHMARKS]
    markets = [runs for runs in collections if set(four) <= set(runs.policies)]
    means = [{policy: runs.at(policy).mean() for policy in four} for runs in markets]
    behind = {
        method: sum(all(mean[other] < mean[method] for other in BENCHMARKS) for mean in means)
        for method in METHODS
    }
    tdnn_best = sum(mean["tdnn"] == min(mean.values()) for mean in means)
    return (
        f"On {behind['tdnn']} of our {len(markets)} markets, both benchmarks have a lower mean "
        f"regret than TDNN. They both beat DNN on {behind['dnn']}. TDNN is the best of the four on "
        f"{tdnn_best}. These counts include the paper's own market."
    )


def adaptive_in_brief(contested: Sequence[Collection], confidence: float) -> str:
    outcomes = Counter(duel(runs, confidence) for runs in contested)
    rivals = {p for runs in contested for p in runs.policies if not is_oracle(p)} - {REFERENCE}
    parts = [
        f"We ran `adaptive` against {len(rivals)} other policies on {len(contested)} markets, "
        f"with {contested[0].seeds} seeds. It is ahead of the best rival on "
        f"{outcomes[Duel.AHEAD]} markets, behind on {outcomes[Duel.BEHIND]}, and too close to "
        f"tell on {outcomes[Duel.LEVEL]}."
    ]
    shown = [
        runs
        for runs in contested
        if (runs.replay or runs.name == "tournament/synthetic")
        and {"tdnn", FIXED_PRICE} <= set(runs.policies)
    ]
    if shown:
        winners = dict.fromkeys(runs.policies[str(best_rival(runs))] for runs in shown)
        parts += [
            "The table gives the percent of revenue lost, as a mean ± its standard error. The best "
            f"rival in its rows is {markdown_text(' or '.join(winners))}.",
            markdown_table(pd.DataFrame(map(_row, shown)), Column),
        ]
    return "\n\n".join(parts)


def _row(runs: Collection) -> dict[str, str]:
    exploring = runs.at("tdnn", total="exploration_periods").mean() / runs.horizon
    return {
        "Market": f"{runs.title} (real prices)" if runs.replay else f"{runs.title} (the paper's)",
        "adaptive": loss(runs, REFERENCE).percent_text(),
        "Best rival": loss(runs, str(best_rival(runs))).percent_text(),
        "Best fixed price, in hindsight": loss(runs, FIXED_PRICE).percent_text(),
        "TDNN": loss(runs, "tdnn").percent_text(),
        "TDNN's prices that are random": f"{exploring:.0%}",
    }
