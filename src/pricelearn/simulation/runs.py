"""Runs, their stored form, and collections that set several policies' runs side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.core.storage import PathLike, read_archive, write_archive

REAL_LOANS, STAND_IN = "loans", "stand-in"
# A run keeps running totals at these many evenly and geometrically spaced periods.
EVEN_CHECKPOINTS = 1020
GEOMETRIC_CHECKPOINTS = 60
TOTALS = ("regret", "exploration_regret", "exploration_periods", "oracle_revenue")
# It also keeps these details, and the features, of at most so many evenly spaced customers.
SAMPLED_CUSTOMERS = 1000
DETAILS = ("price", "sold", "exploring", "regret", "oracle_revenue")

Stored = tuple[State, dict[str, Array]]


@dataclass(frozen=True)
class Run:
    """What `simulate` returns. Each array has one value per period.

    Attributes
    ----------
    prices, sold : array
        What was quoted, and whether it sold.
    regret : array
        The oracle's expected revenue less the policy's.
    oracle_revenue : array
        The expected revenue of the best price; in a replay, the row's recorded price.
    exploring : array
        Whether the policy was in an exploration phase.
    seconds : float
        The processor time spent inside the policy.
    features : array
        What the policy saw of each customer, with a column for each feature.
    """

    prices: Array
    sold: Array
    regret: Array
    oracle_revenue: Array
    exploring: Array
    seconds: float
    features: Array


def checkpoints(horizon: int) -> Array:
    even = np.linspace(0, horizon, EVEN_CHECKPOINTS + 1)
    geometric = np.geomspace(1, horizon, GEOMETRIC_CHECKPOINTS)
    return np.unique(np.rint(np.concatenate([even, geometric])).astype(int))[1:]


def sampled_periods(horizon: int) -> Array:
    return np.linspace(1, horizon, min(horizon, SAMPLED_CUSTOMERS)).round().astype(int)


def save_run(path: PathLike, run: Run, header: Mapping[str, object]) -> None:
    periods = checkpoints(len(run.regret))
    series = (run.regret, run.regret * run.exploring, run.exploring, run.oracle_revenue)
    totals = {name: np.cumsum(v)[periods - 1] for name, v in zip(TOTALS, series, strict=True)}
    rows = sampled_periods(len(run.regret)) - 1
    details = (run.prices, run.sold, run.exploring, run.regret, run.oracle_revenue)
    sample = {
        "details": np.column_stack([values[rows] for values in details]),
        "features": run.features[rows],
    }
    arrays = {"periods": periods, **totals, **sample}
    write_archive(path, "run", {**header, "seconds": run.seconds}, arrays)


def save_too_large(path: PathLike, header: Mapping[str, object], reason: str) -> None:
    """In place of a run that its policy had too little memory to start."""
    write_archive(path, "run", {**header, "too_large": reason}, {})


@dataclass(frozen=True)
class Collection:
    """Several policies' runs on one market, as `Results.runs` returns them.

    Attributes
    ----------
    policies : dict
        Each policy's name and title.
    periods : array
        The periods at which running totals were kept.
    horizon, seeds : int
        The length and the number of each policy's runs.
    totals : dict
        "regret", "exploration_regret", "exploration_periods" and "oracle_revenue", each indexed by
        policy, seed and period.
    replay : bool
        Whether the market replays recorded prices. The oracle's revenue is then their sum.
    too_large : dict
        The name and title of each policy that could not run for want of memory.
    """

    name: str
    title: str
    unit: str
    n_features: int
    exponent: float
    policies: dict[str, str]
    measures: dict[str, dict[str, list[float]]]
    periods: Array
    totals: dict[str, Array]
    # The job that gathered it and its runs' checksums; files of the first release have neither.
    settings: State | None = None
    sources: list[str] | None = None
    replay: bool = False
    # The heading under which the tournament reports the market, if it has one of its own.
    group: str = ""
    too_large: dict[str, str] = field(default_factory=dict)
    # Sampled customers: `details` by policy and seed, and `features` by seed. Format 1 has none.
    sample: dict[str, Array] = field(default_factory=dict)
    # What a calibrated market was fitted to: "loans" for the licensed file as it stands, "stand-in"
    # for anything made from the made-up loans, or another kind. Formats 1 and 2 do not say.
    offers: str = ""

    @property
    def is_stand_in(self) -> bool:
        return self.offers == STAND_IN

    @property
    def horizon(self) -> int:
        return int(self.periods[-1])

    @property
    def seeds(self) -> int:
        return self.totals["regret"].shape[1]

    def curves(self, policy: str, total: str = "regret") -> Array:
        """One running `total` of a `policy` at `periods`, with a row per seed."""
        return self.totals[total][list(self.policies).index(policy)]

    def at(self, policy: str, period: float | None = None, total: str = "regret") -> Array:
        """Each seed's running `total` of a `policy` at one `period`; by default the last."""
        when = self.horizon if period is None else period
        return np.array([np.interp(when, self.periods, row) for row in self.curves(policy, total)])

    def share_lost(self, policy: str) -> float:
        """The share of the oracle's revenue that the policy lost, over all seeds."""
        return float(self.at(policy).sum() / self.at(policy, total="oracle_revenue").sum())

    def exploitation_regret(self, policy: str, start: float = 0, end: float | None = None) -> Array:
        """Each seed's regret per exploitation period of a `policy`, after `start` and up to `end`.

        It is NaN if there is no such period.
        """
        end = self.horizon if end is None else end
        regret, lost, explored = (
            self.at(policy, end, total) - (self.at(policy, start, total) if start else 0)
            for total in TOTALS[:3]
        )
        periods = end - start - explored
        return (regret - lost) / np.where(periods >= 1, periods, np.nan)

    @classmethod
    def gather(cls, stored: Mapping[str, Sequence[Stored]], **description: Any) -> Self:
        """Stack each policy's runs; `description` gives the name, title and the like."""
        first_policy = next(iter(stored.values()))
        header, arrays = first_policy[0]

        def stacked(name: str) -> Array:
            return np.array([[run[name] for _, run in runs] for runs in stored.values()])

        sample = {}
        if all("details" in run for runs in stored.values() for _, run in runs):
            features = np.array([run["features"] for _, run in first_policy])
            sample = {"details": stacked("details"), "features": features}
        measures = {}
        for policy, runs in stored.items():
            rows = [{"seconds": h["seconds"], **h["diagnostics"]} for h, _ in runs]
            measures[policy] = {key: [row[key] for row in rows] for key in rows[0]}
        return cls(
            n_features=header["n_features"],
            replay=header.get("replay", False),
            measures=measures,
            periods=arrays["periods"],
            totals={total: stacked(total) for total in TOTALS},
            sample=sample,
            **description,
        )

    def save(self, path: PathLike) -> None:
        header = dict(vars(self))
        arrays = {"periods": header.pop("periods"), **header.pop("totals"), **header.pop("sample")}
        write_archive(path, "collection", header, arrays)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        header, arrays = read_archive(path, "collection")
        totals = {total: arrays.pop(total) for total in TOTALS}
        return cls(periods=arrays.pop("periods"), totals=totals, sample=arrays, **header)


def seed_files(folder: str, seeds: int) -> list[Path]:
    return [Path(folder, f"seed{seed}.npz") for seed in range(seeds)]


def read_seeds(paths: Iterable[Path], kind: str) -> list[Stored]:
    """The results of seeds 0, 1, ... of one job. Any whose settings disagree are refused."""
    stored: list[Stored] = []
    for seed, path in enumerate(paths):
        try:
            stored.append(read_archive(path, kind))
        except InputError as error:
            raise InputError(f"{error}. Delete it and run again.") from None
        if stored[-1][0]["settings"] != stored[0][0]["settings"] | {"seed": seed}:
            raise InputError(
                f"{path} is not seed {seed} of the settings and code that made the first {kind} "
                "in its folder. Delete the folder and run again."
            )
    return stored
