"""Noise with a density proportional to (1 - (z/w)^2)^k on [-w, w], as in both experiments."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from pricelearn.core.arrays import Array

# Beyond this power, the terms of the polynomial cancel and lose their digits.
MOST_POLYNOMIAL_POWER = 10


class BoundedNoise:
    """Its methods are named as in scipy.stats, which is too slow to import in every job."""

    def __init__(self, half_width: float, power: int) -> None:
        self.half_width, self.power = half_width, power
        integral = (Polynomial([1, 0, -1]) ** power).integ()
        self._mass = 2 * integral(1)
        self._odd_terms = integral.coef[:0:-2].astype(float) / self._mass

    def sf(self, z: Array) -> Array:
        u = np.divide(z, self.half_width).clip(-1.0, 1.0)
        squares, series = u * u, self._odd_terms[0]
        for term in self._odd_terms[1:]:
            series = series * squares + term
        # Exactly zero beyond the support: times a huge price, rounding would pass for revenue.
        return (0.5 - u * series).clip(0.0, 1.0) * (u < 1)

    def pdf(self, z: Array) -> Array:
        inside = np.maximum(1 - (z / self.half_width) ** 2, 0)
        # NumPy's power is many times slower than these few products.
        product = math.prod([inside] * self.power, start=np.ones_like(inside))
        return product / (self._mass * self.half_width)

    def std(self) -> float:
        return float(self.half_width / np.sqrt(2 * self.power + 3))


class BetaNoise(NamedTuple):
    """The same for any power k: a Beta(k + 1, k + 1) variable, stretched over [-w, w]."""

    half_width: float
    power: float

    def sf(self, z: Array) -> Array:
        # Imported here, so that the paper's own markets do not wait for SciPy.
        from scipy.special import betainc

        above = (0.5 - np.divide(z, 2 * self.half_width)).clip(0.0, 1.0)
        return betainc(self.power + 1, self.power + 1, above)


def bounded_noise(half_width: float, power: float) -> BoundedNoise | BetaNoise:
    if power == int(power) and power <= MOST_POLYNOMIAL_POWER:
        return BoundedNoise(half_width, int(power))
    return BetaNoise(half_width, power)
