"""Every calibration, run and collection that a config asks for, with the settings of each."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pricelearn.catalogue import MARKETS
from pricelearn.errors import InputError
from pricelearn.pipeline.config import Config
from pricelearn.pipeline.entries import (
    has_form,
    market_labels,
    offer_source,
    resolve_market,
    resolve_policy,
)
from pricelearn.pipeline.sources import fingerprint
from pricelearn.policies.algorithm1 import KernelSettings
from pricelearn.settings import suggestion
from pricelearn.storage import checksum


def job(stage: str, *modules: str, **settings: Any) -> str:
    """What a stage's command is told. Snakemake reruns the job when this text changes."""
    code = fingerprint(f"pricelearn.cli.{stage}", *modules)
    return json.dumps({**settings, "code": code}, default=lambda model: model.model_dump())


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = Path(config.results)
        self.stand_in = self.results / "data" / "auto_loan_stand_in.csv"
        self.calibrations: dict[str, dict[str, Any]] = {}
        self.runs: dict[tuple[str, str], dict[str, Any]] = {}
        self.collections: dict[str, dict[str, Any]] = {}
        self.measurements: dict[str, dict[str, Any]] = {}
        self.variants: dict[str, dict[str, Any]] = {}
        self.panels: dict[str, tuple[str, str]] = {}
        KernelSettings.checked(config.algorithm1, "algorithm1")
        # Entries that no target uses are checked too, so that a misspelt one cannot hide.
        for name, policy in config.policies.items():
            resolve_policy(name, policy, config.algorithm1)
        for name in config.markets | config.logs:
            self._market(name, config)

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
        entry = _entry(config.markets | config.logs, market, "market")
        label = f"{market}+{variant}" if variant else market
        resolved, labels = self._market(label, config)
        shared = config.algorithm1 | entry.algorithm1
        folders, titles = {}, {}
        for name in policies:
            policy = _entry(config.policies, name, "policy")
            if (policy.use or name) == "oracle-true-form" and not has_form(market, entry):
                continue
            run = {
                "market": resolved,
                "policy": resolve_policy(name, policy, shared),
                "horizon": config.horizon,
            }
            experiment = market if self.runs.get((market, name)) == run else label
            self.runs[experiment, name] = run
            folders[name] = str(self.results / "runs" / experiment / name)
            titles[name] = policy.title or name
        self.collections[collection] = {
            "name": collection,
            **labels,
            "schedule": shared,
            "policies": titles,
            "folders": folders,
            "seeds": seeds,
        }

    def _market(self, label: str, config: Config) -> tuple[dict[str, Any], dict[str, Any]]:
        """What a run is told of its market, and the market's title and unit."""
        name = label.partition("+")[0]
        entry = _entry(config.markets | config.logs, name, "market")
        where = f"{'logs' if name in config.logs else 'markets'}.{name}.algorithm1"
        KernelSettings.checked(config.algorithm1 | entry.algorithm1, where)
        labels = market_labels(name, entry, config)
        if entry.calibration is None:
            return resolve_market(name, entry), labels
        offers = offer_source(entry, config, self.stand_in)
        calibration = labels | {"offers": offers, "settings": entry.calibration}
        label = name if self.calibrations.get(name) == calibration else label
        self.calibrations[label] = calibration
        settings = {"path": self.calibration_file(label)}
        return {"use": MARKETS["calibrated"], "settings": settings}, labels

    def calibration_file(self, name: str) -> str:
        return str(self.results / "calibrations" / f"{name}.npz")

    def collection_file(self, name: str) -> str:
        return str(self.results / "collections" / f"{name}.npz")

    def calibration_inputs(self, name: str) -> list[str]:
        path = self.calibrations[name]["offers"]["arguments"].get("path")
        return [path] if path == str(self.stand_in) else []

    def calibration_job(self, name: str) -> str:
        calibration = self.calibrations[name]
        path = calibration["offers"]["arguments"].get("path")
        # A user's file is tracked by content. As an input, Snakemake would miss its replacement
        # by an older file, and would read braces in its name as wildcards.
        content = checksum(path) if path and not self.calibration_inputs(name) else None
        reader = _module(calibration["offers"]["reader"])
        return job("calibrate", reader, **calibration, checksum=content)

    def run_inputs(self, experiment: str, policy: str) -> list[str]:
        market = self.runs[experiment, policy]["market"]
        return [market["settings"]["path"]] if market["use"] == MARKETS["calibrated"] else []

    def run_job(self, experiment: str, policy: str, seed: str) -> str:
        run = self.runs[experiment, policy]
        modules = (_module(run[part]["use"]) for part in ("market", "policy"))
        return job("simulate", *modules, **run, seed=int(seed))

    def run_files(self, collection: str) -> list[str]:
        planned = self.collections[collection]
        seeds = range(planned["seeds"])
        return [f"{folder}/seed{s}.npz" for folder in planned["folders"].values() for s in seeds]

    def group(self, name: str) -> list[str]:
        """The collections of one study, such as "tournament/apples"."""
        return [collection for collection in self.collections if collection.startswith(f"{name}/")]

    def panel_title(self, figure: str) -> str:
        name, kind = self.panels[figure]
        return (self.calibrations if kind == "noise" else self.collections)[name]["title"]

    def panel_input(self, figure: str) -> str:
        name, kind = self.panels[figure]
        return self.calibration_file(name) if kind == "noise" else self.collection_file(name)


def _module(import_path: str) -> str:
    return import_path.partition(":")[0]


def _entry(entries: Mapping[str, Any], name: str, kind: str) -> Any:
    if name not in entries:
        raise InputError(f"the config has no {kind} {name!r}{suggestion(name, list(entries))}")
    return entries[name]
