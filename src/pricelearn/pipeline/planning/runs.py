"""Planned runs, and the collections that gather them."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.cache.jobs import describe, files_digest, job_digest
from pricelearn.pipeline.planning.fits import PlannedFit
from pricelearn.pipeline.steps.settings import Comparison, Entrant, Labels, Plugin
from pricelearn.simulation.runs import seed_files

# As the rule `simulate` names it.
SIMULATE = "pricelearn.pipeline.steps.simulate:run_policy"


@dataclass(frozen=True)
class PlannedPlugin:
    """A policy or a market. Its files are read only if a target needs it."""

    use: str
    settings: dict[str, object]
    files: tuple[Path, ...] = ()
    fit: PlannedFit | None = None
    oracle: bool = False
    # As in `Plugin`.
    parts: list[str] = field(default_factory=list)
    algorithm1: dict[str, object] = field(default_factory=dict)
    tuned: bool = False

    @cached_property
    def plugin(self) -> Plugin:
        files = files_digest(self.files) if self.files else None
        fit = self.fit.digest if self.fit else None
        settings, shared = (dict(sorted(d.items())) for d in (self.settings, self.algorithm1))
        return Plugin(self.use, settings, files, fit, self.oracle, self.parts, shared, self.tuned)


@dataclass(frozen=True)
class PlannedRuns:
    """One policy on one market, under any seed."""

    market: PlannedPlugin
    policy: PlannedPlugin
    horizon: int
    # The name of the market's calibration, if it has one.
    calibration: str | None = field(default=None, compare=False, repr=False)

    @cached_property
    def digest(self) -> str:
        market, policy = self.market.plugin, self.policy.plugin
        return job_digest(describe(SIMULATE, market=market, policy=policy, horizon=self.horizon))


class PlannedEntrant(NamedTuple):
    title: str
    folder: str
    runs: PlannedRuns


@dataclass(frozen=True)
class PlannedCollection:
    labels: Labels
    schedule: Schedule
    seeds: int
    entrants: dict[str, PlannedEntrant]
    calibration: str | None
    # In a sweep, the values of the settings that vary.
    values: dict[str, object] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.labels.name

    @property
    def title(self) -> str:
        return self.labels.title

    @property
    def run_files(self) -> list[str]:
        folders = (entrant.folder for entrant in self.entrants.values())
        first = self.labels.first_seed
        return [str(path) for folder in folders for path in seed_files(folder, self.seeds, first)]

    @property
    def comparison(self) -> Comparison:
        policies = [
            Entrant(name, title, folder, runs.digest)
            for name, (title, folder, runs) in self.entrants.items()
        ]
        return Comparison(self.labels, self.schedule, self.seeds, policies, self.values)
