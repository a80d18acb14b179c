"""A user's own logs: the advice on each, and the market that is fitted to it."""

from pathlib import Path

from pricelearn.paper.policies.algorithm1 import KernelSettings
from pricelearn.pipeline.cache.jobs import file_digest
from pricelearn.pipeline.config.logs import LogEntry
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning.entries import PlannedMarket, calibrated_market
from pricelearn.pipeline.planning.fits import PlannedCalibration, PlannedFit, user_file
from pricelearn.selling.advice.page import TEMPLATE
from pricelearn.selling.logs.roles import LimitSettings, Roles


def resolve_log(name: str, config: Config) -> PlannedMarket:
    log = config.logs[name]
    KernelSettings.checked(config.algorithm1 | log.algorithm1, f"logs.{name}.algorithm1")
    arguments = log.model_dump(include={"price", "accepted", "features"}, mode="json")
    arguments |= {"path": user_file(log.path), **dict(log.reading)}
    fit = PlannedFit(
        "log", "pricelearn.selling.logs.offers:read_offers", arguments, log.calibration
    )
    return calibrated_market(PlannedCalibration(log.title or name, log.currency, fit))


def advice_request(log: LogEntry) -> dict[str, object]:
    """The fields of the advice's `Request`, whose module is too slow to import here."""
    return {
        "path": user_file(log.path),
        "customers": log.customers and user_file(log.customers),
        "roles": log.model_dump(include=set(Roles.model_fields)),
        "limits": log.model_dump(include=set(LimitSettings.model_fields)),
        "reading": log.reading.model_dump(),
        "customers_reading": log.customers_reading.model_dump(exclude_defaults=True),
    }


def advice_checksums(log: LogEntry) -> list[str]:
    files = [Path(user_file(name)) for name in (log.path, log.customers) if name]
    return [file_digest(path) for path in (*files, TEMPLATE)]
