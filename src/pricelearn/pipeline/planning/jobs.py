"""One record for each kind of job. Its text holds all that the result depends on."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pricelearn.core.storage import checksum
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.pipeline.cache.digests import FILE_KEY, standing_for
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.cache.sources import fingerprint
from pricelearn.pipeline.cache.watch import watch
from pricelearn.selling.advice.page import TEMPLATE


def job(stage: str, *modules: str, **settings: Any) -> str:
    """What a stage's command is told. A result is out of date once this text changes."""
    code = fingerprint(f"pricelearn.pipeline.stages.{stage}", *modules)
    told = dict(sorted(settings.items())) | {"stage": stage, "code": code}
    return json.dumps(told, default=_plain)


def _plain(value: Any) -> Any:
    return value.model_dump() if hasattr(value, "model_dump") else dict(value)


def _content(path: Path) -> str:
    watch(path)
    content = checksum(path)
    return standing_for(content, {f"{FILE_KEY}{path}": content[:12]})


def _digest(told: dict[str, Any]) -> str:
    return standing_for(digest(told), told)


class Keywords:
    """Lets a rule pass a record to `job` as `**record`."""

    def keys(self) -> Iterable[str]:
        return [field.name for field in fields(self)]  # type: ignore[arg-type]

    def __getitem__(self, key: str) -> Any:
        return getattr(self, key)


@dataclass(frozen=True)
class Plugin:
    """A policy or a market: its import path, its settings, and the data files that it reads."""

    use: str
    settings: dict[str, Any]
    files: tuple[Path, ...] = ()

    @property
    def module(self) -> str:
        return self.use.partition(":")[0]

    @cached_property
    def told(self) -> dict[str, Any]:
        told = {"use": self.use, "settings": dict(sorted(self.settings.items()))}
        if not self.files:
            return told
        contents = {path: _content(path) for path in self.files}
        listing = "".join(f"{path}{content}" for path, content in contents.items())
        meaning = {f"{FILE_KEY}{path}": content[:12] for path, content in contents.items()}
        return told | {"files": standing_for(hashlib.sha256(listing.encode()).hexdigest(), meaning)}


@dataclass(frozen=True)
class FitJob:
    """Fitting a market to offers. It has no labels, so that a new title reruns no simulation."""

    # "log" for a user's own, or else the market's `offers`.
    kind: str
    reader: str
    arguments: dict[str, Any]
    settings: CalibrationSettings
    # The settings of the stand-in, if that is what is read.
    stand_in: dict[str, int] | None = None

    @property
    def is_of_users_data(self) -> bool:
        return "path" in self.arguments and self.kind != "shuffled"

    @cached_property
    def text(self) -> str:
        return self.text_for("calibrate")

    def text_for(self, stage: str) -> str:
        # A user's file is tracked by content. As an input, Snakemake would miss its replacement
        # by an older file, and would read braces in its name as wildcards.
        source = _content(Path(self.arguments["path"])) if "path" in self.arguments else None
        if self.stand_in:
            source = _digest(json.loads(job("stand_in", **self.stand_in)))
        return job(
            stage,
            self.reader.partition(":")[0],
            kind=self.kind,
            offers={"reader": self.reader, "arguments": self.arguments},
            settings=self.settings,
            checksum=source,
        )

    @cached_property
    def digest(self) -> str:
        return _digest(json.loads(self.text))


@dataclass(frozen=True)
class CalibrationJob:
    """Copying a fit under its labels, for the reports."""

    title: str
    unit: str
    fit: FitJob

    @property
    def text(self) -> str:
        return job("calibrate", title=self.title, unit=self.unit, fit=self.fit.digest)


@dataclass(frozen=True)
class AdviceJob:
    title: str
    currency: str
    arguments: dict[str, Any]

    @cached_property
    def text(self) -> str:
        files = filter(None, [self.arguments["path"], self.arguments["customers"]])
        return job(
            "advise",
            title=self.title,
            currency=self.currency,
            arguments=self.arguments,
            checksums=[_content(Path(file)) for file in files],
            template=_content(TEMPLATE),
        )


@dataclass(frozen=True)
class RunJob:
    market: Plugin
    policy: Plugin
    horizon: int
    oracle: bool = False
    # The name and the job of the fit that the market is loaded from, if any.
    fit: tuple[str, FitJob] | None = None

    @cached_property
    def unseeded(self) -> dict[str, Any]:
        text = job(
            "simulate",
            self.market.module,
            self.policy.module,
            market=self.market.told | {"fit": self.fit and self.fit[1].digest},
            policy=self.policy.told | {"oracle": self.oracle},
            horizon=self.horizon,
        )
        return json.loads(text)

    def text(self, seed: int) -> str:
        return json.dumps(self.unseeded | {"seed": seed})


class Entrant(NamedTuple):
    title: str
    folder: str
    run: RunJob


@dataclass(frozen=True)
class CollectionJob(Keywords):
    name: str
    title: str
    unit: str
    schedule: dict[str, Any]
    seeds: int
    entrants: dict[str, Entrant]
    group: str

    def keys(self) -> Iterable[str]:
        return ["name", "title", "unit", "schedule", "seeds", "policies", "group"]

    @property
    def policies(self) -> list[dict[str, str]]:
        return [
            {"name": name, "title": title, "folder": folder, "runs": _digest(run.unseeded)}
            for name, (title, folder, run) in self.entrants.items()
        ]


@dataclass(frozen=True)
class MeasurementJob(Keywords):
    study: str
    arguments: dict[str, Any]


@dataclass(frozen=True)
class SensitivityRow(Keywords):
    market: str
    title: str
    featured: bool = False


class PlannedControl(NamedTuple):
    title: str
    calibration: str
    collection: str


class LoanCase(NamedTuple):
    kind: str
    collection: str
    calibration: str


class PlannedFigure(NamedTuple):
    """The collection or calibration that a figure is drawn from, and its kind."""

    source: str
    kind: str
