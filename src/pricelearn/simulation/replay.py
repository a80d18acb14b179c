"""A table of real prices, replayed: each row buys if the quote is at most its recorded price."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

# Without a `price_max`, this share of the recorded prices lies at or below the top price.
TOP_QUANTILE = 0.995


class ReplayMarket:
    """No row is met twice in a run. Unless `ordered`, each seed has its own order."""

    def __init__(self, table: "DataFrame", ordered: bool, price_max: float | None = None) -> None:
        self._X = table.drop(columns="price").to_numpy(float)
        self._prices = table["price"].to_numpy(float)
        self._ordered = ordered
        self.n_rows, self.n_features = self._X.shape
        self.price_max = price_max or float(np.quantile(self._prices, TOP_QUANTILE))

    def arrivals(self, rng: np.random.Generator, n: int) -> tuple[Array, Array]:
        """The contexts, and their recorded prices."""
        if n > self.n_rows:
            raise InputError(f"the horizon is {n:,}, but the table has only {self.n_rows:,} rows")
        rows = np.arange(n) if self._ordered else rng.permutation(self.n_rows)[:n]
        return self._X[rows], self._prices[rows]

    def sale_probability(self, X: Array, prices: Array, recorded: Array) -> Array:
        return (prices <= recorded).astype(float)


def is_replay(market: Any) -> bool:
    return isinstance(market, ReplayMarket)


def makes_replay(factory: Callable[..., Any]) -> bool:
    """Told from its signature, since making a replay reads its table."""
    return inspect.signature(factory).return_annotation is ReplayMarket


def longest_run(market: Any, horizon: int) -> int:
    return min(horizon, market.n_rows) if is_replay(market) else horizon


def best_multiple(guesses: Array, recorded: Array) -> float:
    """The factor on the guesses that would have earned most from rows with these prices."""
    ratios = recorded / guesses
    order = np.argsort(-ratios)
    return float(ratios[order][(ratios[order] * np.cumsum(guesses[order])).argmax()])
