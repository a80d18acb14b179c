"""Runs, their stored form, and collections that set several policies' runs side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.core.storage import Job, PathLike, read_archive, write_archive

REAL_LOANS, STAND_IN = "loans", "stand-in"
# A run keeps running totals at these many evenly and geometrically spaced periods.
EVEN_CHECKPOINTS = 1020
GEOMETRIC_CHECKPOINTS = 60
TOTALS = ("regret", "exploration_regret", "exploration_periods", "oracle_revenue")
# It also keeps these details, and the features, of at most so many evenly spaced customers.
SAMPLED_CUSTOMERS = 1000
DETAILS = ("price", "sold", "exploring", "regret", "oracle_revenue")

EPISODE_COLUMNS = (
    "episode",
    "periods",
    "exploration_periods",
    "regret",
    "mean_error",
    "noise_error",
    "newton_failures",
)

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


def stored_form(run: Run, header: Mapping[str, object]) -> Stored:
    periods = checkpoints(len(run.regret))
    series = (run.regret, run.regret * run.exploring, run.exploring, run.oracle_revenue)
    totals = {name: np.cumsum(v)[periods - 1] for name, v in zip(TOTALS, series, strict=True)}
    rows = sampled_periods(len(run.regret)) - 1
    details = (run.prices, run.sold, run.exploring, run.regret, run.oracle_revenue)
    sample = {
        "details": np.column_stack([values[rows] for values in details]),
        "features": run.features[rows],
    }
    return {**header, "seconds": run.seconds}, {"periods": periods, **totals, **sample}


@dataclass(frozen=True)
class Collection:
    """Several policies' runs on one market. `Experiment` describes what users see of it."""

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
    settings: Job | None = None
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
    first_seed: int = 0
    # Each policy's job, by which a run can be repeated. Formats 1 and 2 have none.
    jobs: dict[str, State] = field(default_factory=dict)
    # For each variant of Algorithm 1, by seed and episode, the values of `EPISODE_COLUMNS`.
    # Formats 1 and 2 do not say.
    episode_rows: dict[str, list[list[list[float]]]] | None = None
    # For its own table and figure: the policy that others are set against, where slopes begin,
    # and the confidence of intervals.
    reference: str | None = None
    reference_period: int | None = None
    confidence: float = 0.95

    @property
    def is_stand_in(self) -> bool:
        return self.offers == STAND_IN

    @property
    def horizon(self) -> int:
        return int(self.periods[-1])

    @property
    def seeds(self) -> int:
        return self.totals["regret"].shape[1]

    @property
    def seed_numbers(self) -> range:
        return range(self.first_seed, self.first_seed + self.seeds)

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
        measures, jobs, episodes = {}, {}, {}
        for policy, runs in stored.items():
            headers = [own for own, _ in runs]
            rows = [{"seconds": own["seconds"], **own["diagnostics"]} for own in headers]
            measures[policy] = {key: [row[key] for row in rows] for key in rows[0]}
            if "settings" in headers[0]:
                jobs[policy] = headers[0]["settings"]
            if all("episodes" in own for own in headers):
                episodes[policy] = [own["episodes"] for own in headers]
        return cls(
            n_features=header["n_features"],
            replay=header.get("replay", False),
            measures=measures,
            periods=arrays["periods"],
            totals={total: stacked(total) for total in TOTALS},
            sample=sample,
            jobs=jobs,
            episode_rows=episodes,
            **description,
        )

    def stored(self) -> Stored:
        header = {own.name: getattr(self, own.name) for own in fields(Collection)}
        arrays = {"periods": header.pop("periods"), **header.pop("totals"), **header.pop("sample")}
        return header, arrays

    @classmethod
    def from_stored(cls, header: State, arrays: Mapping[str, Array]) -> Self:
        sample = dict(arrays)
        totals = {total: sample.pop(total) for total in TOTALS}
        return cls(periods=sample.pop("periods"), totals=totals, sample=sample, **header)

    def save(self, path: PathLike) -> None:
        write_archive(path, "collection", *self.stored())

    @classmethod
    def load(cls, path: PathLike) -> Self:
        return cls.from_stored(*read_archive(path, "collection"))


def seed_files(folder: str, seeds: int, first_seed: int = 0) -> list[Path]:
    return [Path(folder, f"seed{first_seed + place}.npz") for place in range(seeds)]


def read_seeds(paths: Iterable[Path], kind: str, first_seed: int = 0) -> list[Stored]:
    """The results of one job under successive seeds. Any whose settings disagree are refused."""
    stored: list[Stored] = []
    for seed, path in enumerate(paths, first_seed):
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
