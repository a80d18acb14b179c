"""Making markets by name."""

from typing import Any

from pricelearn.catalogue import MARKETS
from pricelearn.plugins import resolve


def market_factory(name: str) -> Any:
    return resolve(name, MARKETS, "market")


def make_market(name: str, **settings: Any) -> Any:
    """A market for `simulate`: a built-in one, or an import path such as "my_file:MyMarket"."""
    return market_factory(name)(**settings)
