"""Made-up markets that are shaped like trade, and so break the paper's model.

Their fixed constants are not to be tuned on: `tuning/markets.py` has others of the same kinds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pydantic import Field
from scipy.special import expit, ndtr

from pricelearn.core.arrays import Array
from pricelearn.core.settings import Settings

Draw = Callable[[np.random.Generator, int], Array]
FALL_AFTER, RISE_UNTIL, SEGMENT_CHANGES_AFTER = 10_000, 20_000, 4000


class TopPrice(Settings):
    price_max: float = Field(gt=0)


@dataclass
class CurveMarket:
    """Any chance of a sale, as a function of the contexts and the prices."""

    n_features: int
    price_max: float
    contexts: Draw
    sale_probability: Callable[[Array, Array], Array]

    def __post_init__(self) -> None:
        self.price_max = TopPrice.checked({"price_max": self.price_max}, "market").price_max


class DriftingMarket:
    """A steady market whose valuations are all multiplied by a `level` that depends on time."""

    def __init__(self, steady: CurveMarket, level: Callable[[Array], Array]) -> None:
        self.n_features, self.price_max = steady.n_features, steady.price_max
        self._steady, self._level = steady, level

    def arrivals(self, rng: np.random.Generator, n: int) -> tuple[Array, Array]:
        """The contexts, and each customer's period, counted from 0."""
        return self._steady.contexts(rng, n), np.arange(n)

    def sale_probability(self, X: Array, prices: Array, periods: Array) -> Array:
        return self._steady.sale_probability(X, prices / self._level(periods))


class ChangingSegment:
    """From a period on, the valuations of those with the third feature are times a `factor`."""

    n_features, price_max = 5, 100.0

    def __init__(self, factor: float) -> None:
        self._factor = factor

    def arrivals(self, rng: np.random.Generator, n: int) -> tuple[Array, Array]:
        numbers, flags = rng.random((n, 2)), rng.random((n, 3)) < [0.1, 0.2, 0.1]
        return np.column_stack([numbers, flags]), np.arange(n)

    def has_changed(self, X: Array, periods: Array) -> Array:
        return (X[:, 2] > 0) & (periods >= SEGMENT_CHANGES_AFTER)

    def sale_probability(self, X: Array, prices: Array, periods: Array) -> Array:
        level = np.where(self.has_changed(X, periods), self._factor, 1.0)
        return expit((25 + 15 * X[:, 0] + 10 * X[:, 1] + 4 * X[:, 3] - prices / level) / 3)


def _cube(rng: np.random.Generator, n: int) -> Array:
    return rng.random((n, 3))


def _smooth(X: Array) -> Array:
    return 2.4 + 1.3 * X[:, 0] + 1.1 * X[:, 1] * (1 - X[:, 1] / 3) + 0.8 * X[:, 2] ** 2


def steady(price_max: float = 7.0) -> CurveMarket:
    """Within the paper's model: the control for `sudden_fall`, `steady_rise` and `loose_top`."""
    return CurveMarket(3, price_max, _cube, lambda X, prices: ndtr((_smooth(X) - prices) / 0.3))


def loose_top(price_max: float = 750.0) -> CurveMarket:
    return steady(price_max)


def sudden_fall(price_max: float = 7.0) -> DriftingMarket:
    return DriftingMarket(steady(price_max), lambda t: np.where(t < FALL_AFTER, 1, 0.7))


def steady_rise(price_max: float = 10.0) -> DriftingMarket:
    return DriftingMarket(steady(price_max), lambda t: 1 + 0.5 * np.minimum(t / RISE_UNTIL, 1))


def segment_falls() -> ChangingSegment:
    return ChangingSegment(0.7)


def segment_rises() -> ChangingSegment:
    return ChangingSegment(1.4)


def proportional(price_max: float = 60.0) -> CurveMarket:
    def draw(rng: np.random.Generator, n: int) -> Array:
        return np.column_stack([rng.lognormal(0, 0.8, n), rng.random((n, 2))])

    def chances(X: Array, prices: Array) -> Array:
        typical = X[:, 0] * (3 + 1.2 * X[:, 1] + 0.8 * X[:, 2] ** 2)
        return ndtr(np.log(typical / np.maximum(prices, 1e-300)) / 0.18)

    return CurveMarket(3, price_max, draw, chances)


def segments(price_max: float = 12.0) -> CurveMarket:
    def draw(rng: np.random.Generator, n: int) -> Array:
        return np.column_stack([rng.random(n) < 0.4, rng.random((n, 2))])

    def chances(X: Array, prices: Array) -> Array:
        mean = 2.8 + 1.2 * X[:, 1] + 0.8 * X[:, 2] ** 2
        return expit((mean - prices) / np.where(X[:, 0] > 0.5, 1.2, 0.1))

    return CurveMarket(3, price_max, draw, chances)


def few_buyers(price_max: float = 7.0) -> CurveMarket:
    def chances(X: Array, prices: Array) -> Array:
        interested = 0.05 + 0.3 * X[:, 2]
        return interested * ndtr((2.4 + 1.6 * X[:, 0] + X[:, 1] ** 2 - prices) / 0.4)

    return CurveMarket(3, price_max, _cube, chances)
