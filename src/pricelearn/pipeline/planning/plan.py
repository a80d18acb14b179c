"""Every calibration, run and collection that a config asks for."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.settings import suggestion
from pricelearn.paper.policies.algorithm1 import KernelSettings
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.cache.records import seed_files
from pricelearn.pipeline.planning.config import Config
from pricelearn.pipeline.planning.entries import PlannedMarket, resolve_market, resolve_policy
from pricelearn.pipeline.planning.jobs import (
    AdviceJob,
    CalibrationJob,
    CollectionJob,
    Entrant,
    FitJob,
    LoanCase,
    MeasurementJob,
    PlannedControl,
    PlannedFigure,
    RunJob,
    SensitivityRow,
    job,
)
from pricelearn.simulation.catalogue import ORACLES

# One rule writes both calibrations/NAME.fit.npz and its labelled copy, calibrations/NAME.npz.
FIT = ".fit"


class Plan:
    """Jobs, each under the name that its output has in the results folder."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = Path(config.results).expanduser()
        self.stand_in = self.results / "data" / "auto_loan_stand_in.csv"
        self.calibrations: dict[str, CalibrationJob] = {}
        self.advice: dict[str, AdviceJob] = {}
        self.runs: dict[tuple[str, str], RunJob] = {}
        self.collections: dict[str, CollectionJob] = {}
        self.measurements: dict[str, MeasurementJob] = {}
        self.variants: dict[str, SensitivityRow] = {}
        self.controls: list[PlannedControl] = []
        self.loan_cases: list[LoanCase] = []
        # The paper's experiments on the loans, one for each reading that its figures show.
        self.loan_readings: list[str] = []
        self.panels: dict[str, PlannedFigure] = {}
        # Collections that can be asked for by name, and are no part of their study.
        self.on_request: set[str] = set()
        # Released folders have a rule for runs that share a process, which these leave unused.
        self.bundled: list[str] = []
        self.bundled_seeds = range(1)
        KernelSettings.checked(config.algorithm1, "algorithm1")
        # Entries that no target uses are checked too, so that a misspelt one cannot hide.
        for name, policy in config.policies.items():
            resolve_policy(name, policy, config.algorithm1)
        names = config.markets | config.simulated_logs
        self.markets = {name: resolve_market(name, config) for name in names}
        self.calibrations |= {n: m.calibration for n, m in self.markets.items() if m.calibration}

    def add(
        self,
        collection: str,
        market: str,
        policies: list[str],
        seeds: int,
        config: Config | None = None,
        variant: str = "",
    ) -> None:
        """Plan a collection. A `variant` config shares the runs that it leaves unchanged."""
        config = config or self.config
        shared = _shared_settings(config, market)
        planned = resolve_market(market, config) if variant else self.markets[market]
        entrants = self._add_runs(market, planned, policies, config, variant)
        schedule = {key: shared[key] for key in Schedule.model_fields if key in shared}
        self.collections[collection] = CollectionJob(
            collection, planned.title, planned.unit, schedule, seeds, entrants, planned.group
        )

    def allow_runs(self, market: str, policies: list[str]) -> None:
        """Plan runs that no collection needs, so that their files can be asked for."""
        self._add_runs(market, self.markets[market], policies, self.config)

    def _add_runs(
        self,
        market: str,
        planned: PlannedMarket,
        policies: list[str],
        config: Config,
        variant: str = "",
    ) -> dict[str, Entrant]:
        label = f"{market}+{variant}" if variant else market
        fit = self._fit(planned, market, label)
        shared = _shared_settings(config, market)
        horizon = min(config.horizon, planned.max_horizon or config.horizon)
        entrants = {}
        for name in policies:
            policy = _entry(config.policies, name, "policy")
            if not planned.admits(name):
                continue
            resolved = resolve_policy(name, policy, shared)
            run = RunJob(planned.plugin, resolved, horizon, name in ORACLES, fit)
            experiment = market if self.runs.get((market, name)) == run else label
            run = self.runs.setdefault((experiment, name), run)
            folder = str(self.results / "runs" / experiment / name)
            entrants[name] = Entrant(policy.title or name, folder, run)
        return entrants

    def _fit(self, planned: PlannedMarket, market: str, label: str) -> tuple[str, FitJob] | None:
        if planned.calibration is None:
            return None
        unchanged = self.calibrations.get(market)
        name = market if unchanged and unchanged.fit == planned.calibration.fit else label
        return name + FIT, self.calibrations.setdefault(name, planned.calibration).fit

    def fit_of(self, collection: str) -> str:
        """The name of the calibration that a collection's runs are made on."""
        fit = next(iter(self.collections[collection].entrants.values())).run.fit
        assert fit is not None
        return fit[0]

    def calibration_file(self, name: str) -> str:
        return str(self.results / "calibrations" / f"{name}.npz")

    def collection_file(self, name: str) -> str:
        return str(self.results / "collections" / f"{name}.npz")

    def calibration_inputs(self, name: str) -> list[str]:
        if not name.endswith(FIT):
            return [self.calibration_file(name + FIT)]
        stand_in = self.calibrations[name.removesuffix(FIT)].fit.stand_in
        return [str(self.stand_in)] if stand_in else []

    def calibration_job(self, name: str) -> str:
        calibration = self.calibrations[name.removesuffix(FIT)]
        return calibration.fit.text if name.endswith(FIT) else calibration.text

    def assumptions_job(self) -> str:
        """Of the built-in markets whose chance of a sale is known, which rules out replays."""
        markets, modules = [], []
        for name in self.config.markets:
            market = self.markets[name]
            if market.is_replay or not market.plugin.module.startswith("pricelearn."):
                continue
            path = {"settings": {"path": self.calibration_file(name)}} if market.calibration else {}
            markets.append({"title": market.title} | market.plugin.told | path)
            modules.append(market.plugin.module)
        return job("assumptions", *modules, markets=markets)

    def run_inputs(self, experiment: str, policy: str) -> list[str]:
        fit = self.runs[experiment, policy].fit
        return [self.calibration_file(fit[0])] if fit else []

    def run_job(self, experiment: str, policy: str, seed: str) -> str:
        return self.runs[experiment, policy].text(int(seed))

    def run_files(self, collection: str) -> list[str]:
        planned = self.collections[collection]
        folders = (entrant.folder for entrant in planned.entrants.values())
        return [str(path) for folder in folders for path in seed_files(folder, planned.seeds)]

    def group(self, name: str) -> list[str]:
        """The collections of one study, such as "tournament/apples"."""
        planned = (c for c in self.collections if c not in self.on_request)
        return [collection for collection in planned if collection.startswith(f"{name}/")]

    def panel_title(self, figure: str) -> str:
        name, kind = self.panels[figure]
        return self.calibrations[name].title if kind == "noise" else self.collections[name].title

    def panel_input(self, figure: str) -> list[str]:
        name, kind = self.panels[figure]
        names = self.loan_readings if name in self.loan_readings else [name]
        calibrations = [self.calibration_file(name) for name in names]
        if kind == "noise":
            return calibrations
        # Several readings are labelled from their calibrations.
        return [*map(self.collection_file, names), *(calibrations if names[1:] else [])]


def _shared_settings(config: Config, market: str) -> dict[str, Any]:
    """Those of Algorithm 1, with the market's overrides."""
    entry = _entry(config.markets | config.simulated_logs, market, "market")
    return config.algorithm1 | entry.algorithm1


def _entry(entries: Mapping[str, Any], name: str, kind: str) -> Any:
    if name not in entries:
        raise InputError(f"the config has no {kind} {name!r}{suggestion(name, list(entries))}")
    return entries[name]
