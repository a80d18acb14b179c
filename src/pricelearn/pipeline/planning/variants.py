"""The config under which an experiment runs, where that is not the project's own."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from pricelearn.core.errors import naming
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.config.whole import Config


class Variant(NamedTuple):
    config: Config
    # The runs that it changes go under runs/MARKET+NAME. Without a name, a digest stands for one.
    name: str | None = None


class GridPoint(NamedTuple):
    values: dict[str, object]
    experiment: ExperimentEntry
    variant: Variant


def variant_config(config: Config, overlay: Mapping[str, object], market: str) -> Config:
    # The market's own overrides would otherwise hide the variant's.
    section = "logs" if market in config.logs else "markets"
    overrides = {section: {market: {"algorithm1": overlay.get("algorithm1", {})}}}
    return config.varied(overlay, overrides)


def grid(experiment: ExperimentEntry, config: Config) -> Iterator[GridPoint]:
    """A point for each combination of the values in `vary`."""
    for combination in product(*experiment.vary.values()):
        values: dict[str, object] = dict(zip(experiment.vary, combination, strict=True))
        at_point: dict[str, object] = dict(experiment) | {"vary": {}}
        varied = config
        for key, value in values.items():
            if key == "horizon":
                at_point["horizon"] = value or 0
                continue
            with naming(f"vary.{key}"):
                overlay = _overlay(key, value, experiment.market, config)
                varied = variant_config(varied, overlay, experiment.market)
        yield GridPoint(values, ExperimentEntry.checked(at_point, "vary"), Variant(varied))


def _overlay(key: str, value: object, market: str, config: Config) -> dict[str, object]:
    section, *names, setting = key.split(".")
    change = {setting: value}
    if section == "algorithm1":
        return {"algorithm1": change}
    if section == "policies":
        return {"policies": {names[0]: {"settings": change}}}
    if market in config.logs:
        return {"logs": {market: {"calibration": change}}}
    part = "calibration" if config.markets[market].calibration else "settings"
    return {"markets": {market: {part: change}}}
