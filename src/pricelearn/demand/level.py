"""The level: one factor on all valuations, followed through time by a Bayesian filter.

Its logarithm lives on a grid, jointly with the kind of spell that the market is in: steady,
wandering at one of several speeds, or with more or fewer interested customers than the model
expects. Without the last kind, a loss of interest would be answered by ever lower prices.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np
from scipy.fft import irfft, rfft
from scipy.linalg import expm

from pricelearn.core.arrays import Array
from pricelearn.demand.model import Belief, Demand

POINTS, STEP = 192, 0.006
GRID = STEP * (np.arange(POINTS) - POINTS // 2)
# For each kind of spell, the standard deviation of the log level's step from one customer to the
# next, and the factor on the chance of a sale.
SPEEDS = np.array([0, 4e-4, 1.5e-3, 5e-3, 1.5e-2])
FACTORS = np.array([0.15, 0.3, 0.45, 0.6, 0.73, 0.85, 0.93, 1.25, 1.6, 2.5])
# Chances per customer: of a jump, that a spell ends, and that one of changed interest does.
JUMP_RATE, SWITCH_RATE, INTEREST_RATE = 3e-5, 3e-5, 3e-4
JUMP_SIZE = 0.25
FIRST_STEADY = 0.9
# No outcome counts as less likely than this, since the model is never quite right.
SURPRISE = 0.003


@dataclass(frozen=True)
class Level:
    centre: float  # the log level in the middle of the grid
    mass: Array  # kind of spell x grid point

    @classmethod
    def steady(cls, value: float = 1.0) -> Self:
        mass = np.zeros((len(SPEEDS) + len(FACTORS), POINTS))
        mass[: len(SPEEDS), POINTS // 2] = (1 - FIRST_STEADY) / (len(SPEEDS) - 1)
        mass[0, POINTS // 2] = FIRST_STEADY
        return cls(float(np.log(value)), mass)

    @cached_property
    def _quantiles(self) -> Array:
        return np.interp([0.16, 0.5, 0.84], np.cumsum(self.mass.sum(axis=0)), GRID + STEP / 2)

    @property
    def value(self) -> float:
        return float(np.exp(self.centre + self._quantiles[1]))

    @property
    def doubt(self) -> float:
        """The uncertainty of the log level, beyond that of the grid."""
        return max(0.0, float(self._quantiles[2] - self._quantiles[0] - 0.68 * STEP) / 2)

    @property
    def appetite(self) -> float:
        """The expected factor on the share of interested customers."""
        return float(1 + (FACTORS - 1) @ self.mass[len(SPEEDS) :].sum(axis=1))

    def after(self, demand: Demand, belief: Belief, prices: Array, sold: Array) -> Self:
        """The level given a few more outcomes."""
        switches, spectra = _transition(len(prices))
        mass = np.maximum(irfft(rfft(switches @ self.mass) * spectra), 0)
        chances = demand.chances(belief, prices[:, None] * np.exp(-self.centre - GRID))
        factors = belief.reachable(np.append(1, FACTORS)[:, None])[..., None]
        outcomes = np.abs((1 - sold)[:, None] - np.clip(factors * chances, SURPRISE, 1 - SURPRISE))
        likelihood = outcomes.prod(axis=1)
        mass[: len(SPEEDS)] *= likelihood[0]
        mass[len(SPEEDS) :] *= likelihood[1:]
        mass /= mass.sum()
        shift = int(np.searchsorted(np.cumsum(mass.sum(axis=0)), 0.5)) - POINTS // 2
        return type(self)(
            self.centre + shift * STEP, np.roll(mass, -shift, axis=1) if shift else mass
        )


@cache
def _transition(customers: int) -> tuple[Array, Array]:
    """The chances of passing between spells, and the Fourier transform of each one's wandering."""
    counts = [len(SPEEDS), len(FACTORS)]
    rates = np.outer(1 / np.repeat(counts, counts), np.repeat([SWITCH_RATE, INTEREST_RATE], counts))
    rates[len(SPEEDS) :, : len(SPEEDS)] *= 0.3
    rates -= np.diag(rates.sum(axis=0))
    angles = 2 * np.pi * np.arange(POINTS // 2 + 1) / POINTS
    speeds = np.append(SPEEDS, np.zeros(len(FACTORS)))
    walks = (speeds[:, None] / STEP) ** 2 * (np.cos(angles) - 1)
    jumps = JUMP_RATE * (np.exp(-((JUMP_SIZE / STEP * angles) ** 2) / 2) - 1)
    return expm(customers * rates), np.exp(customers * (walks + jumps))
