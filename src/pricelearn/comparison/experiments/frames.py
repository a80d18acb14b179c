"""One collection's numbers, as tidy tables."""

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.simulation.runs import DETAILS, EPISODE_COLUMNS, Collection, sampled_periods


def regret_frame(runs: Collection) -> pd.DataFrame:
    index = _index(runs, runs.periods)
    return pd.DataFrame({"regret": runs.totals["regret"].ravel()}, index).reset_index()


def customers_frame(runs: Collection) -> pd.DataFrame:
    if not runs.sample:
        raise too_old(runs)
    index = _index(runs, sampled_periods(runs.horizon))
    details = runs.sample["details"].reshape(len(index), -1)
    features = np.tile(np.concatenate(runs.sample["features"]), (len(runs.policies), 1))
    columns = [*DETAILS, *(f"x{number + 1}" for number in range(runs.n_features))]
    table = pd.DataFrame(np.hstack([details, features]), index, columns)
    return table.astype({"sold": bool, "exploring": bool}).reset_index()


def episodes_frame(runs: Collection) -> pd.DataFrame:
    if runs.episode_rows is None:
        raise too_old(runs)
    rows = [
        [policy, seed, *episode]
        for policy, by_seed in runs.episode_rows.items()
        for seed, episodes in zip(runs.seed_numbers, by_seed, strict=True)
        for episode in episodes
    ]
    return pd.DataFrame(rows, columns=["policy", "seed", *EPISODE_COLUMNS])


def too_old(runs: Collection) -> InputError:
    return InputError(f"{runs.name} was stored by an earlier release: run snakemake again")


def _index(runs: Collection, periods: Array) -> pd.MultiIndex:
    levels = [list(runs.policies), runs.seed_numbers, periods]
    return pd.MultiIndex.from_product(levels, names=["policy", "seed", "period"])
