"""An experiment from Python. Its arguments become a config, which is planned as any other is."""

import inspect
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import yaml

from pricelearn.comparison.experiments.experiment import Experiment, Sweep, outcomes
from pricelearn.core.errors import InputError, naming
from pricelearn.core.storage import PathLike
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.config.overlays import overlaid
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.in_process import run_points
from pricelearn.pipeline.planning.experiments import add_experiment
from pricelearn.pipeline.planning.figure_look import STYLE_FILE, plan_look
from pricelearn.pipeline.planning.plan import Plan
from pricelearn.pipeline.project import nearest_project_file
from pricelearn.simulation.catalogue import MARKETS

# A config names code by its import path. While `compare` runs, this module holds what has none.
GIVEN = "given_to_compare"
Overlay = Mapping[str, object] | PathLike


def compare(
    market: object,
    policies: Sequence[object] | Mapping[str, object],
    *,
    horizon: int | None = None,
    seeds: int | None = None,
    first_seed: int = 0,
    reference: str | None = None,
    vary: Mapping[str, Sequence[object]] | None = None,
    title: str | None = None,
    config: Overlay | Sequence[Overlay] = (),
) -> Experiment | Sweep:
    """Run an experiment in this process, with the numbers that Snakemake would give it.

    It reads config/config.yaml of the project that it is called in, or else the package's own.
    Nothing is cached or written.

    Parameters
    ----------
    market
        A name in the config, such as "synthetic"; a name or import path as for `make_market`; an
        entry as in the config, such as `{"use": "random_utility", "settings": {...}}`; or a market
        itself. In an entry, a function or a class may stand in place of its import path.
    policies : list or dict
        Each is a name in the config, a name or import path as for `make_policy`, an entry, or a
        class or function that makes a policy. A dict gives them names of your own.
    horizon, seeds, first_seed, reference, vary, title : optional
        As for an experiment in the config.
    config : dict or path, or a list of them, optional
        Laid over the config, as `--configfile` is.

    Returns
    -------
    Experiment, or with `vary` a Sweep

    Examples
    --------
    >>> runs = pl.compare("synthetic", ["dnn", "linear"], horizon=600, seeds=2, reference="dnn")
    >>> runs.table()[["policy", "seeds", "horizon"]].values.tolist()
    [['dnn', 2, 600], ['linear', 2, 600]]
    """
    with _module_of_given() as given:
        default = _read(nearest_project_file("config/config.yaml"))
        whole = Config.checked(reduce(overlaid, _overlays(config, given), default), "config")
        market_name, market_entry = _market(market, whole, given)
        entries = _policies(policies, whole, given)
        # Only what is compared is planned, which spares importing every policy and market.
        logs = {name: whole.logs[name] for name in whole.logs.keys() & {market_name}}
        markets = {} if logs else {market_name: market_entry}
        used = dict(whole) | {"markets": markets, "logs": logs, "policies": entries}
        experiment = {
            "market": market_name,
            "policies": list(entries),
            "horizon": horizon,
            "seeds": seeds,
            "first_seed": first_seed,
            "reference": reference,
            "vary": _as_config(vary or {}, given),
            "title": title,
        }
        checked = ExperimentEntry.checked(experiment, "compare")
        look = plan_look(whole, nearest_project_file(STYLE_FILE), entries)
        with naming("compare"):
            planned = add_experiment(Plan(Config.checked(used, "config")), market_name, checked)
        return outcomes(run_points(planned), look)


def _overlays(
    config: Overlay | Sequence[Overlay], given: ModuleType
) -> Iterator[Mapping[str, object]]:
    for each in [config] if isinstance(config, Mapping | str | os.PathLike) else config or []:
        yield _as_config(each, given) if isinstance(each, Mapping) else _read(each)


def _read(path: PathLike) -> Mapping[str, object]:
    with naming(str(path)), Path(path).expanduser().open("rb") as file:
        try:
            config = yaml.safe_load(file)
        except yaml.YAMLError as error:
            raise InputError(" ".join(str(error).split())) from None
    if not isinstance(config, dict):
        raise InputError(f"{path} has no keys at its top level")
    return config


def _market(market: object, config: Config, given: ModuleType) -> tuple[str, object]:
    if isinstance(market, str):
        if market in config.markets or market in config.logs:
            return market, config.markets.get(market)
        return market if market in MARKETS else "market", {"use": market}
    if isinstance(market, Mapping):
        return "market", {"title": "Market", **_as_config(market, given)}
    is_made = hasattr(market, "sale_probability") and not inspect.isclass(market)
    factory = (lambda: market) if is_made else market
    return "market", {"title": "Market", "use": _as_config(factory, given)}


def _policies(
    policies: Sequence[object] | Mapping[str, object], config: Config, given: ModuleType
) -> dict[str, object]:
    if isinstance(policies, Mapping):
        named = list(policies.items())
    elif isinstance(policies, str) or not isinstance(policies, Sequence):
        raise InputError(f"policies must be a list or a dict, not {policies!r}")
    else:
        named = [(_name_of(policy), policy) for policy in policies]
    entries: dict[str, object] = {}
    for name, policy in named:
        if name in entries:
            raise InputError(f"two policies are called {name!r}: give a dict, with a name for each")
        entries[name] = _policy(name, policy, config, given)
    return entries


def _name_of(policy: object) -> str:
    if isinstance(policy, Mapping):
        policy = policy.get("use")
    if isinstance(policy, str):
        return policy.replace(":", ".").rpartition(".")[2]
    name = getattr(policy, "__name__", "")
    return name.strip("_") if name.isidentifier() and name.isascii() else "policy"


def _policy(name: str, policy: object, config: Config, given: ModuleType) -> object:
    if isinstance(policy, str) and policy in config.policies:
        entry = config.policies[policy]
        return (
            entry if name == policy else dict(entry) | {"use": entry.use or policy, "title": name}
        )
    if isinstance(policy, Mapping):
        return _as_config(policy, given)
    if not (isinstance(policy, str) or callable(policy)):
        raise InputError(
            f"each seed needs a new policy, so give the class or the function that makes {policy!r}"
        )
    return {"use": _as_config(policy, given)}


def _as_config(value: Any, given: ModuleType) -> Any:
    """With plain values, and an import path in place of each function or class."""
    if callable(value):
        name = getattr(value, "__name__", "function").strip("<>")
        while getattr(given, name, value) is not value:
            name += "_"
        setattr(given, name, value)
        return f"{GIVEN}:{name}"
    if isinstance(value, Mapping):
        return {key: _as_config(item, given) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_as_config(item, given) for item in value]
    return value


@contextmanager
def _module_of_given() -> Iterator[ModuleType]:
    sys.modules[GIVEN] = ModuleType(GIVEN)
    try:
        yield sys.modules[GIVEN]
    finally:
        del sys.modules[GIVEN]
