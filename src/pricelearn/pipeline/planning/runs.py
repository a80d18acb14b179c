"""Planned runs, and the collections that gather them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.cache.jobs import describe, files_digest, job_digest
from pricelearn.pipeline.planning.fits import PlannedFit
from pricelearn.pipeline.steps.settings import Comparison, Entrant, Plugin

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

    @cached_property
    def plugin(self) -> Plugin:
        files = files_digest(self.files) if self.files else None
        fit = self.fit.digest if self.fit else None
        return Plugin(self.use, dict(sorted(self.settings.items())), files, fit, self.oracle)


@dataclass(frozen=True)
class PlannedRuns:
    """One policy on one market, under any seed."""

    market: PlannedPlugin
    policy: PlannedPlugin
    horizon: int
    # The name of the market's calibration, if it has one.
    calibration: str | None = None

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
    name: str
    title: str
    unit: str
    group: str
    offers: str
    schedule: Schedule
    seeds: int
    entrants: dict[str, PlannedEntrant]
    calibration: str | None

    @property
    def comparison(self) -> Comparison:
        policies = [
            Entrant(name, title, folder, runs.digest)
            for name, (title, folder, runs) in self.entrants.items()
        ]
        labels = self.name, self.title, self.unit, self.group, self.offers
        return Comparison(*labels, self.schedule, self.seeds, policies)
