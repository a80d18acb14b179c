"""Check the paper's assumptions on each market."""

from pathlib import Path

from pricelearn.paper.theory.assumptions import examine
from pricelearn.paper.theory.assumptions_table import assumptions_table
from pricelearn.paper.theory.market import smooth_market
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.registry import make_market


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    markets = {m["title"]: make_market(m["use"], **m["settings"]) for m in job["markets"]}
    markets["The theory study's, at d = 3"] = smooth_market(3)
    findings = {title: examine(market) for title, market in markets.items() if market.n_features}
    write_table(assumptions_table(findings), outputs)
