"""The calibrations, runs and collections that all studies share."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from pricelearn.core.errors import InputError
from pricelearn.core.settings import suggestion
from pricelearn.paper.policies.algorithm1 import KernelSettings
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning.entries import PlannedMarket, resolve_market, resolve_policy
from pricelearn.pipeline.planning.logs import resolve_log
from pricelearn.pipeline.planning.runs import PlannedCollection, PlannedEntrant, PlannedRuns
from pricelearn.simulation.runs import seed_files

# calibrations/NAME.fit.npz is what runs read, and calibrations/NAME.npz is its labelled copy.
FIT = ".fit"
Entry = TypeVar("Entry")


class Plan:
    """Each is kept under the name that its file has in the results folder."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = Path(config.results).expanduser()
        self.stand_in = self.results / "data" / "auto_loan_stand_in.csv"
        self.runs: dict[tuple[str, str], PlannedRuns] = {}
        self.collections: dict[str, PlannedCollection] = {}
        config.check_titles()
        KernelSettings.checked(config.algorithm1, "algorithm1")
        # Entries that no target uses are checked too, so that a misspelt one cannot hide.
        for name, policy in config.policies.items():
            resolve_policy(name, policy, config.algorithm1)
        names = config.markets | config.simulated_logs
        self.markets = {name: _resolve(name, config) for name in names}
        self.calibrations = {n: m.calibration for n, m in self.markets.items() if m.calibration}

    def add(
        self,
        name: str,
        market: str,
        policies: list[str],
        seeds: int,
        config: Config | None = None,
        variant: str = "",
    ) -> PlannedCollection:
        """Plan a collection. A `variant` config shares the runs that it leaves unchanged."""
        config = config or self.config
        entry = _entry(config.markets | config.simulated_logs, market, "market")
        shared = config.algorithm1 | entry.algorithm1
        planned = _resolve(market, config) if variant else self.markets[market]
        label = f"{market}+{variant}" if variant else market
        calibration = self._add_calibration(planned, market, label)
        horizon = min(config.horizon, planned.max_horizon or config.horizon)
        entrants = {}
        for policy in policies:
            given = _entry(config.policies, policy, "policy")
            if not planned.admits(policy):
                continue
            resolved = resolve_policy(policy, given, shared)
            runs = PlannedRuns(planned.plugin, resolved, horizon, calibration)
            place = market if self.runs.get((market, policy)) == runs else label
            runs = self.runs.setdefault((place, policy), runs)
            folder = str(self.results / "runs" / place / policy)
            entrants[policy] = PlannedEntrant(given.title or policy, folder, runs)
        schedule = {key: shared[key] for key in Schedule.model_fields if key in shared}
        self.collections[name] = PlannedCollection(
            name,
            planned.title,
            planned.unit,
            planned.group,
            planned.calibration.fit.origin if planned.calibration else "",
            Schedule.checked(schedule, "algorithm1"),
            seeds,
            entrants,
            calibration,
        )
        return self.collections[name]

    def allow_runs(self, market: str, policies: list[str]) -> None:
        """Plan runs that no collection needs, so that their files can be asked for."""
        self.add("", market, policies, seeds=0)
        del self.collections[""]

    def _add_calibration(self, planned: PlannedMarket, market: str, label: str) -> str | None:
        if planned.calibration is None:
            return None
        unchanged = self.calibrations.get(market)
        name = market if unchanged and unchanged.fit == planned.calibration.fit else label
        self.calibrations.setdefault(name, planned.calibration)
        return name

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

    def run_files(self, collection: str) -> list[str]:
        planned = self.collections[collection]
        folders = (entrant.folder for entrant in planned.entrants.values())
        return [str(path) for folder in folders for path in seed_files(folder, planned.seeds)]


def _resolve(market: str, config: Config) -> PlannedMarket:
    return (resolve_log if market in config.logs else resolve_market)(market, config)


def _entry(entries: Mapping[str, Entry], name: str, kind: str) -> Entry:
    if name not in entries:
        raise InputError(f"the config has no {kind} {name!r}{suggestion(name, list(entries))}")
    return entries[name]
