"""From experiments to the calibrations, runs and collections that they share."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pricelearn.core.errors import InputError, naming
from pricelearn.core.settings import suggestion
from pricelearn.paper.policies.algorithm1 import KernelSettings
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning.entries import (
    PlannedMarket,
    calibrated_market,
    resolve_market,
    resolve_policy,
)
from pricelearn.pipeline.planning.logs import resolve_log
from pricelearn.pipeline.planning.runs import PlannedCollection, PlannedEntrant, PlannedRuns
from pricelearn.pipeline.planning.variants import Variant, grid
from pricelearn.pipeline.steps.settings import Labels

# calibrations/NAME.fit.npz is what runs read, and calibrations/NAME.npz is its labelled copy.
FIT = ".fit"
# The two folders, under runs/, that hold one policy's seeds.
Place = tuple[str, str]


class Plan:
    """Each is kept under the name that its file has in the results folder.

    Runs that are the same are made once, in the place of the first experiment that needs them.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = Path(config.results).expanduser()
        self.stand_in = self.results / "data" / "auto_loan_stand_in.csv"
        self.runs: dict[Place, PlannedRuns] = {}
        self.collections: dict[str, PlannedCollection] = {}
        self.sweeps: dict[str, list[PlannedCollection]] = {}
        self._similar: dict[tuple[str, str, int], list[Place]] = defaultdict(list)
        config.check_titles()
        names = config.markets | config.simulated_logs
        self.markets = {name: _resolve(name, config) for name in names}
        self.calibrations = {n: m.calibration for n, m in self.markets.items() if m.calibration}
        # Each pair has its place whatever the targets are, and a misspelt entry cannot hide.
        for market in self.markets:
            self._collection("", ExperimentEntry(market=market, policies=list(config.policies)))

    def add(
        self, name: str, experiment: ExperimentEntry, variant: Variant | None = None
    ) -> list[PlannedCollection]:
        """Plan an experiment. It has one collection, or one for each point if anything varies."""
        config = variant.config if variant else self.config
        check_name(config.markets | config.simulated_logs, experiment.market, "market")
        for policy in experiment.policies:
            check_name(config.policies, policy, "policy")
        if not experiment.vary:
            self.collections[name] = self._collection(name, experiment, variant)
            return [self.collections[name]]
        self.sweeps[name] = []
        for values, at_point, varied in grid(experiment, config):
            with naming("vary " + ", ".join(f"{key} = {v}" for key, v in values.items())):
                planned = self._collection(name, at_point, varied)
            self.sweeps[name].append(replace(planned, values=values))
        return self.sweeps[name]

    def _collection(
        self, name: str, experiment: ExperimentEntry, variant: Variant | None = None
    ) -> PlannedCollection:
        config, label = variant or Variant(self.config, "")
        market, calibration = self._market(experiment.market, config, label)
        entry = (config.markets | config.simulated_logs)[experiment.market]
        shared = config.algorithm1 | entry.algorithm1
        horizon = experiment.horizon or min(config.horizon, market.max_horizon or config.horizon)
        entrants = {}
        for policy in filter(market.admits, experiment.policies):
            given = config.policies[policy]
            resolved = resolve_policy(policy, given, shared)
            runs = PlannedRuns(market.plugin, resolved, horizon, calibration)
            place = self._place(runs, experiment.market, policy, label)
            folder = str(self.results.joinpath("runs", *place))
            entrants[policy] = PlannedEntrant(given.title or policy, folder, self.runs[place])
        origin = market.calibration.fit.origin if market.calibration else ""
        labels = Labels(
            name=name,
            title=experiment.title or market.title,
            unit=market.unit,
            group=market.group,
            offers=origin,
            first_seed=experiment.first_seed,
            reference=experiment.reference,
            reference_period=config.reference_period,
            confidence=config.claims.confidence,
        )
        schedule = {key: shared[key] for key in Schedule.model_fields if key in shared}
        return PlannedCollection(
            labels,
            Schedule.checked(schedule, "algorithm1"),
            experiment.seeds or config.seeds,
            entrants,
            calibration,
        )

    def _market(
        self, name: str, config: Config, label: str | None
    ) -> tuple[PlannedMarket, str | None]:
        """The market, and the name of its calibration if it has one."""
        market = self.markets[name] if config is self.config else _resolve(name, config)
        if market.calibration is None:
            return market, None
        fit = market.calibration.fit
        same = [known for known, other in self.calibrations.items() if other.fit == fit]
        if name in same or (same and label is None):
            known = name if name in same else same[0]
        else:
            known = _folder(name, label, fit)
            self.calibrations.setdefault(known, market.calibration)
        # Equal settings can be written differently, as 1 and 1.0, and a run names its fit's job.
        return market._replace(plugin=calibrated_market(self.calibrations[known]).plugin), known

    def _place(self, runs: PlannedRuns, market: str, policy: str, label: str | None) -> Place:
        if self.runs.get((market, policy)) == runs:
            return market, policy
        # A name may be taken, as the market's own is by the runs to the config's horizon.
        places = ((_folder(market, name, runs), policy) for name in (label, None))
        own = next(place for place in places if self.runs.setdefault(place, runs) == runs)
        similar = self._similar[runs.market.use, runs.policy.use, runs.horizon]
        first = next((place for place in similar if self.runs[place] == runs), None)
        if first is None:
            similar.append(own)
        return first or own

    def calibration_file(self, name: str) -> str:
        return str(self.results / "calibrations" / f"{name}.npz")

    def fit_file(self, name: str) -> str:
        return self.calibration_file(name + FIT)

    def collection_file(self, name: str) -> str:
        return str(self.results / "collections" / f"{name}.npz")

    def fit_inputs(self, name: str) -> list[str]:
        return [str(self.stand_in)] if self.calibrations[name].fit.stand_in else []

    def run_inputs(self, place: str, policy: str) -> list[str]:
        calibration = self.runs[place, policy].calibration
        return [self.fit_file(calibration)] if calibration else []

    def points(self, name: str) -> list[PlannedCollection]:
        return self.sweeps.get(name) or [self.collections[name]]

    def market_calibration(self, name: str) -> list[str]:
        """The calibration of an experiment's market as the config has it, if any run is on that."""
        used = {point.calibration for point in self.points(name)}
        return [self.calibration_file(market) for market in self.markets if market in used]

    def run_files(self, name: str) -> list[str]:
        return list(dict.fromkeys(path for point in self.points(name) for path in point.run_files))


def _resolve(market: str, config: Config) -> PlannedMarket:
    KernelSettings.checked(config.algorithm1, "algorithm1")
    return (resolve_log if market in config.logs else resolve_market)(market, config)


def _folder(market: str, label: str | None, content: object) -> str:
    if label is None:
        label = hashlib.sha256(repr(content).encode()).hexdigest()[:10]
    return f"{market}+{label}" if label else market


def check_name(entries: Mapping[str, object], name: str, kind: str) -> None:
    if name not in entries:
        raise InputError(f"the config has no {kind} {name!r}{suggestion(name, list(entries))}")
