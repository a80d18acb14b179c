"""The tables of regret and of calibration fit."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from pricelearn.paper.calibration.market import Calibration
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.printed import Printed, percent_cells, regret_cells
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.runs import Collection


def write_regret_table(runs: list[Path], table: list[Path]) -> None:
    markets = [Collection.load(path) for path in runs]
    write_table(regret_table(markets), table, printed_regret(markets))


def write_calibration_table(calibrations: list[Path], table: list[Path]) -> None:
    write_table(calibration_table(map(Calibration.load, calibrations)), table)


def newton_failure_rate(runs: Collection, policy: str) -> float:
    measures = runs.measures[policy]
    offers = sum(measures.get("greedy_offers", []))
    return sum(measures["newton_failures"]) / offers if offers else np.nan


def regret_table(collections: Iterable[Collection]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "experiment": runs.name,
            "policy": policy,
            "seeds": runs.seeds,
            "horizon": runs.horizon,
            "regret_mean": runs.at(policy).mean(),
            "regret_se": float(standard_error(runs.at(policy))),
            "exploration_regret": runs.at(policy, total="exploration_regret").mean(),
            "oracle_revenue": runs.at(policy, total="oracle_revenue").mean(),
            "newton_failure_rate": newton_failure_rate(runs, policy),
            "market": runs.title,
            "unit": runs.unit,
        }
        for runs in collections
        for policy in runs.policies
    )


def printed_regret(collections: Iterable[Collection]) -> Printed:
    rows = []
    for runs in collections:
        regrets, percents = regret_cells(runs), percent_cells(runs)
        market = f"{runs.title}, in {runs.unit}" if runs.unit else runs.title
        for place, (policy, title) in enumerate(runs.policies.items()):
            rows.append(["" if place else market, title, regrets[policy], percents[policy]])
    return Printed.of_rows(["Market", "Policy", "Regret", "Percent lost"], rows, naming_columns=2)


def calibration_table(calibrations: Iterable[Calibration]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "market": c.report["title"],
            "rows": c.report["rows"],
            "rows_left_out": sum(c.report["left_out"].values()),
            "clusters": len(c.report["converged"]),
            "clusters_converged": sum(c.report["converged"]),
            **{
                f"log_loss_{model}": c.report["log_loss"][model]
                for model in ("model", "constant", "logistic")
            },
            "noise_half_width": c.model.noise.half_width,
            "price_max": c.price_max,
            "valuations_below_zero": round(c.report["valuations_below_zero"], 8),
            "valuations_above_top": round(c.report["valuations_above_top"], 8),
        }
        for c in calibrations
    )
