"""Config entries for policies and markets, checked and resolved into what a job runs."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pricelearn.catalogue import MARKETS, ORACLES, POLICIES
from pricelearn.errors import InputError
from pricelearn.markets.registry import market_factory
from pricelearn.pipeline.config import Config, LogEntry, MarketEntry, PolicyEntry
from pricelearn.plugins import import_path
from pricelearn.policies.algorithm1 import Algorithm1
from pricelearn.policies.registry import policy_factory
from pricelearn.tabular.settings import check_file


def resolve_policy(name: str, entry: PolicyEntry, shared: Mapping[str, Any]) -> dict[str, Any]:
    """Variants of Algorithm 1 inherit the `shared` settings that they understand."""
    use, where = entry.use or name, f"policies.{name}.settings"
    if use in ORACLES or name.startswith("oracle-"):
        if use != name or use not in ORACLES or entry.settings:
            raise InputError(
                f"policies.{name}: the oracles are {' and '.join(ORACLES)}; "
                "they keep those names and take no settings"
            )
        return {"use": ORACLES[use], "settings": {}, "oracle": True}
    if use == "algorithm1":
        raise InputError(
            f"policies.{name}: to pass algorithm1 a regressor, make it in a file of your own"
        )
    factory = policy_factory(use)
    settings = entry.settings
    if use in POLICIES:
        if issubclass(factory, Algorithm1):
            known = factory.settings_type.model_fields
            settings = {key: value for key, value in shared.items() if key in known} | settings
        settings = factory.settings_type.checked(settings, where).model_dump(mode="json")
    else:
        _check_arguments(factory, {"n_features": 1, "price_max": 1, "seed": 0, **settings}, where)
    return {"use": ":".join(import_path(use, POLICIES, "policy")), "settings": settings}


def resolve_market(name: str, entry: MarketEntry) -> dict[str, Any]:
    use, where = entry.use or name, f"markets.{name}"
    factory = market_factory(use)
    _check_arguments(factory, entry.settings, f"{where}.settings")
    try:
        market = factory(**entry.settings)
    except InputError as error:
        raise InputError(f"{where}.settings: {error}") from None
    for attribute in ("n_features", "price_max", "contexts", "sale_probability"):
        if not hasattr(market, attribute):
            raise InputError(f"{where}: {use} gives a market without {attribute}")
    return {"use": ":".join(import_path(use, MARKETS, "market")), "settings": entry.settings}


def market_labels(name: str, entry: MarketEntry | LogEntry, config: Config) -> dict[str, Any]:
    if isinstance(entry, LogEntry):
        return {"title": entry.title or name, "unit": entry.currency}
    stand_in = entry.offers == "loans" and config.loans is None
    return {"title": (entry.title or name) + " (stand-in)" * stand_in, "unit": entry.unit}


def offer_source(entry: MarketEntry | LogEntry, config: Config, stand_in: Path) -> dict[str, Any]:
    """The function that reads a market's offers, and its arguments."""
    if isinstance(entry, LogEntry):
        reader = "logs:read_offers"
        arguments = entry.model_dump(include={"price", "accepted", "features"})
        arguments |= {"path": _user_file(entry.path), **dict(entry.reading)}
    elif entry.offers == "loans":
        reader = "loans:read_loans"
        arguments = {"path": str(stand_in), "monthly_discount": config.monthly_discount}
        if config.loans:
            arguments |= {"path": _user_file(config.loans), **dict(config.loans_reading)}
    else:
        reader, arguments = "apples:read_apples", {}
    return {"reader": f"pricelearn.offers.{reader}", "arguments": arguments}


def _user_file(name: str) -> str:
    path = Path(name).expanduser()
    check_file(path)
    return str(path)


def has_form(name: str, entry: MarketEntry) -> bool:
    """Whether the market reveals a parametric family for the true-form oracle to fit."""
    if entry.calibration:
        return True
    return getattr(market_factory(entry.use or name)(**entry.settings), "form", None) is not None


def _check_arguments(factory: Callable[..., Any], arguments: Mapping[str, Any], where: str) -> None:
    try:
        inspect.signature(factory).bind(**arguments)
    except TypeError as error:
        raise InputError(f"{where}: {error}") from None
