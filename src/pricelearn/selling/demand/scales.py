"""The scales on which the model sees features and prices. Neither depends on their units."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array

# A feature counts by its logarithm once one tail is this many times as long as the other.
LOPSIDED = 1.7
# Standardised features are compressed logarithmically beyond this.
TAIL = 3.0
# This share of the reference is added to every price, so that zero has a logarithm.
PADDING = 0.003
LEAST_POWER = 1e-3


@dataclass(frozen=True)
class FeatureScale:
    """Each feature as a standardised arcsinh((x - origin) / unit), held to the range seen."""

    low: Array
    high: Array
    origin: Array
    unit: Array
    centre: Array
    spread: Array

    @classmethod
    def of(cls, X: Array) -> Self:
        return cls(*np.array([_feature_scale(np.sort(column)) for column in X.T]).T.copy())

    def take(self, features: Array) -> Self:
        return type(self)(*(getattr(self, field.name)[features] for field in fields(self)))

    def __call__(self, X: Array) -> Array:
        warped = np.arcsinh((X.clip(self.low, self.high) - self.origin) / self.unit)
        # Single precision rounds away the last digits, in which a change of units would show.
        Z = ((warped - self.centre) / self.spread).clip(-1e6, 1e6).astype(np.float32)
        inner = Z.clip(-TAIL, TAIL)
        return (inner + np.arcsinh(Z - inner)).astype(float)


def _feature_scale(ordered: Array) -> tuple[float, ...]:
    low, high = ordered[0], ordered[-1]
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        return low, low, low, 1, 0, 1
    places = (np.array([0.02, 0.05, 0.5, 0.95, 0.98]) * len(ordered)).astype(int)
    first, lower, median, upper, last = ordered[places]
    if first == last:
        first, last = low, high
    short, long = sorted([median - lower, upper - median])
    origin, unit = median, 1e3 * (last - first)
    if 0 < LOPSIDED * short < long:
        # From this origin, the logarithms of the three quantiles are evenly spaced.
        gap = max(short * (short / (long - short)), 0.01 * long)
        origin, unit = lower - gap if upper - median == long else upper + gap, gap / 4
    bulk = np.arcsinh((np.clip(ordered, first, last) - origin) / unit)
    return low, high, origin, unit, bulk.mean(), max(bulk.std(), np.ptp(bulk) / 4)


@dataclass(frozen=True)
class PriceScale:
    """The Box-Cox transform of price / reference: a logarithm at power 0, and linear at 1."""

    reference: float
    power: float

    def __call__(self, prices: Array) -> Array:
        return (self.stretch(prices) - 1) / self.power

    def prices(self, values: Array) -> Array:
        logs = np.log(np.maximum(1 + self.power * values, 1e-300)) / self.power
        return self.reference * (np.exp(logs.clip(-50.0, 50.0)) - PADDING)

    def stretch(self, prices: Array) -> Array:
        """The derivative in log price."""
        return (prices / self.reference + PADDING) ** self.power

    def bend(self, prices: Array) -> Array:
        """The derivative in the power."""
        logs = np.log(prices / self.reference + PADDING)
        return (logs * self.stretch(prices) - self(prices)) / self.power


def reference_price(prices: Array, sold: Array) -> float:
    """A price on the scale of the valuations, however far the quotes may stray from them."""
    paid, asked = prices[prices * sold > 0], prices[prices > 0]
    if len(paid):
        return float(np.quantile(paid, 0.75))
    return float(np.quantile(asked, 0.1)) if len(asked) else 1.0
