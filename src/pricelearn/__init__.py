"""Contextual pricing when neither the mean valuation nor the noise has a known form.

The names in `__all__` are the public interface; modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pricelearn.comparing import compare as compare
    from pricelearn.core.errors import DataWarning as DataWarning
    from pricelearn.core.errors import InputError as InputError
    from pricelearn.loading import load as load
    from pricelearn.paper.estimators.noise_curve import NadarayaWatson as NadarayaWatson
    from pricelearn.paper.estimators.price_map import PriceMap as PriceMap
    from pricelearn.paper.estimators.regressors import DNNRegressor as DNNRegressor
    from pricelearn.paper.estimators.regressors import (
        MultiScaleDNNRegressor as MultiScaleDNNRegressor,
    )
    from pricelearn.paper.estimators.regressors import TDNNRegressor as TDNNRegressor
    from pricelearn.paper.loans.file import read_loans as read_loans
    from pricelearn.results import Results as Results
    from pricelearn.selling.advice.evaluate import evaluate as evaluate
    from pricelearn.selling.advice.fitting import fit_demand as fit_demand
    from pricelearn.selling.logs.offers import read_offers as read_offers
    from pricelearn.simulation.loop import simulate as simulate
    from pricelearn.simulation.registry import make_market as make_market
    from pricelearn.simulation.registry import make_policy as make_policy

# Imported on first use: scikit-learn alone takes longer to import than most jobs take to run.
_HOMES = {
    "DNNRegressor": "paper.estimators.regressors",
    "DataWarning": "core.errors",
    "InputError": "core.errors",
    "MultiScaleDNNRegressor": "paper.estimators.regressors",
    "NadarayaWatson": "paper.estimators.noise_curve",
    "PriceMap": "paper.estimators.price_map",
    "Results": "results",
    "TDNNRegressor": "paper.estimators.regressors",
    "compare": "comparing",
    "evaluate": "selling.advice.evaluate",
    "fit_demand": "selling.advice.fitting",
    "load": "loading",
    "make_market": "simulation.registry",
    "make_policy": "simulation.registry",
    "read_loans": "paper.loans.file",
    "read_offers": "selling.logs.offers",
    "simulate": "simulation.loop",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'pricelearn' has no attribute {name!r}")
    return getattr(import_module(f"pricelearn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
