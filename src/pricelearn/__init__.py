"""Contextual pricing when neither the mean valuation nor the noise has a known form.

The names in `__all__` are the public interface; modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pricelearn.advice.evaluate import evaluate as evaluate
    from pricelearn.advice.fitting import fit_demand as fit_demand
    from pricelearn.core.errors import DataWarning as DataWarning
    from pricelearn.core.errors import InputError as InputError
    from pricelearn.datasets.loans import read_loans as read_loans
    from pricelearn.estimators.noise_curve import NadarayaWatson as NadarayaWatson
    from pricelearn.estimators.price_map import PriceMap as PriceMap
    from pricelearn.estimators.regressors import DNNRegressor as DNNRegressor
    from pricelearn.estimators.regressors import MultiScaleDNNRegressor as MultiScaleDNNRegressor
    from pricelearn.estimators.regressors import TDNNRegressor as TDNNRegressor
    from pricelearn.loading import load as load
    from pricelearn.logs.offers import read_offers as read_offers
    from pricelearn.markets.registry import make_market as make_market
    from pricelearn.policies.registry import make_policy as make_policy
    from pricelearn.reporting.results import Results as Results
    from pricelearn.simulation.loop import simulate as simulate

# Imported on first use: scikit-learn alone takes longer to import than most jobs take to run.
_HOMES = {
    "DNNRegressor": "estimators.regressors",
    "DataWarning": "core.errors",
    "InputError": "core.errors",
    "MultiScaleDNNRegressor": "estimators.regressors",
    "NadarayaWatson": "estimators.noise_curve",
    "PriceMap": "estimators.price_map",
    "Results": "reporting.results",
    "TDNNRegressor": "estimators.regressors",
    "evaluate": "advice.evaluate",
    "fit_demand": "advice.fitting",
    "load": "loading",
    "make_market": "markets.registry",
    "make_policy": "policies.registry",
    "read_loans": "datasets.loans",
    "read_offers": "logs.offers",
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
