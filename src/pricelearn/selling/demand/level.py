"""The level: a factor on a customer's valuation, followed through time by a Bayesian filter.

It is a level that all customers share, times one for each segment that the customer belongs to.
Outcomes are put down to the shared level first, and what that leaves unexplained to the segments.

The shared level's logarithm lives on a grid, jointly with the kind of spell that the market is
in: steady, wandering at one of several speeds, or with more or fewer interested customers than the
model expects. Without the last kind, a loss of interest would be answered by ever lower prices.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import expm

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper, reordered
from pricelearn.selling.demand.curves import Curves
from pricelearn.selling.demand.segment_levels import Likelihoods, SegmentLevels

POINTS, STEP = 192, 0.006
GRID = STEP * (np.arange(POINTS) - POINTS // 2)
# For each kind of spell, the standard deviation of the log level's step from one customer to the
# next, and the factor on the chance of a sale.
SPEEDS = np.array([0, 4e-4, 1.5e-3, 5e-3, 1.5e-2])
FACTORS = np.array([0.15, 0.3, 0.45, 0.6, 0.73, 0.85, 0.93, 1.25, 1.6, 2.5])
_WITH_STEADY = np.append(1, FACTORS)[:, None]
# What a price is multiplied by at each point of the grid, and then zero, for a free offer.
_WITH_FREE = np.append(np.exp(-GRID), 0)
# Chances per customer: of a jump, that a spell ends, and that one of changed interest does.
JUMP_RATE, SWITCH_RATE, INTEREST_RATE = 3e-5, 3e-5, 3e-4
JUMP_SIZE = 0.25
FIRST_STEADY = 0.9
# No outcome counts as less likely than this, since the model is never quite right.
LEAST_CHANCE = 0.003
# An offer is ignored if its chance is below this share of the usual one. The models have seen few
# such prices, so a sale there shows their ignorance sooner than a change.
UNUSUAL = 0.25
# A smaller chance is lost in rounding.
NEGLIGIBLE = 1e-16


@dataclass(frozen=True)
class Level:
    centre: float  # the log level in the middle of the grid
    mass: Array  # kind of spell x grid point
    by_segment: SegmentLevels

    @classmethod
    def steady(cls, value: float = 1.0, by_segment: SegmentLevels | None = None) -> Self:
        mass = np.zeros((len(SPEEDS) + len(FACTORS), POINTS))
        mass[: len(SPEEDS), POINTS // 2] = (1 - FIRST_STEADY) / (len(SPEEDS) - 1)
        mass[0, POINTS // 2] = FIRST_STEADY
        return cls(float(np.log(value)), mass, by_segment or SegmentLevels.steady())

    def with_segments_of(self, X: Array) -> Self:
        return replace(self, by_segment=self.by_segment.extended(X))

    def of(self, X: Array) -> Array:
        """Each customer's level."""
        return self.value * self.by_segment.of(X)

    @cached_property
    def _summary(self) -> tuple[float, float]:
        return _summarise(self.mass)

    @property
    def value(self) -> float:
        """The shared level."""
        return math.exp(self.centre + self._summary[0])

    @property
    def interest_factor(self) -> float:
        """The share of customers who would buy at some price, over the share the models expect.

        It is the filter's mean: 1 in ordinary times, and 0.5 if half of them have lost interest.
        """
        return self._summary[1]

    def after(self, curves: Curves, X: Array, prices: Array, sold: Array, sale_rate: float) -> Self:
        """The level given a few more outcomes. Prices are divided by their segments' levels."""
        mass = _transition(len(prices)).apply(self.mass)
        chances = curves(np.outer(prices / math.exp(self.centre), _WITH_FREE))
        is_usual = chances[:, POINTS // 2] >= UNUSUAL * sale_rate
        usual = chances[is_usual]
        factors = capped_factor(_WITH_STEADY, usual[:, -1])
        shift = _weigh(mass, usual, factors, sold[is_usual]) - POINTS // 2
        if shift:
            mass = np.concatenate([mass[:, shift:], mass[:, :shift]], axis=1)
        level = type(self)(self.centre + shift * STEP, mass, self.by_segment)
        if not self.by_segment.segments:
            return level
        median, interest_factor = level._summary
        table = _likelihoods(chances, capped_factor(interest_factor, chances[:, -1]), sold)
        outcomes = Likelihoods(table, STEP, present=POINTS // 2 + shift + median / STEP)
        return replace(level, by_segment=self.by_segment.after(X, sold, is_usual, outcomes))


def capped_factor(interest_factor: Array | float, chances_if_free: Array) -> Array:
    """The interest factor, capped so that no customer's chance of a sale can exceed 1."""
    return np.asarray(np.minimum(interest_factor, 1 / np.maximum(chances_if_free, NEGLIGIBLE)))


@compiled
def _summarise(mass: Array) -> tuple[float, float]:
    """The median on the grid, and the mean interest factor."""
    totals, interest_factor = np.zeros(POINTS), 1.0
    for spell in range(len(mass)):
        for point in range(POINTS):
            totals[point] += mass[spell, point]
    for kind in range(len(FACTORS)):
        interest_factor += (FACTORS[kind] - 1) * _total(mass[len(SPEEDS) + kind])
    return _median(totals), interest_factor


@helper
def _median(masses: Array) -> float:
    """Each point's mass is spread evenly over the step around it."""
    point, below = 0, masses[0]
    while below <= 0.5 and point < POINTS - 1:
        point += 1
        below += masses[point]
    overshoot = (below - 0.5) / masses[point] if point else 0.0
    return GRID[point] + STEP * (0.5 - overshoot)


@reordered
def _total(values: Array) -> float:
    total = 0.0
    for place in range(len(values)):
        total += values[place]
    return total


@helper
def _likelihood(chance: float, sold: float) -> float:
    return abs(1 - sold - min(max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE))


@compiled
def _likelihoods(chances: Array, factors: Array, sold: Array) -> Array:
    table = np.empty((len(sold), POINTS))
    for customer in range(len(sold)):
        for point in range(POINTS):
            chance = factors[customer] * chances[customer, point]
            table[customer, point] = _likelihood(chance, sold[customer])
    return table


@compiled
def _weigh(mass: Array, chances: Array, factors: Array, sold: Array) -> int:
    """Apply Bayes' rule to `mass`, and return the grid point of its median.

    The first row of `factors` is for all the spells in which interest is unchanged.
    """
    likelihood, totals = np.empty(POINTS), np.zeros(POINTS)
    for spell in range(len(mass)):
        row = max(0, 1 + spell - len(SPEEDS))
        if spell == 0 or row > 0:
            for point in range(POINTS):
                likelihood[point] = 1
            for customer in range(len(sold)):
                factor, outcome = factors[row, customer], sold[customer]
                for point in range(POINTS):
                    likelihood[point] *= _likelihood(factor * chances[customer, point], outcome)
        for point in range(POINTS):
            # The waves leave rounding errors of either sign.
            mass[spell, point] = max(mass[spell, point], 0.0) * likelihood[point]
            totals[point] += mass[spell, point]
    total = _total(totals)
    for spell in range(len(mass)):
        for point in range(POINTS):
            mass[spell, point] *= 1 / total
    median, below = 0, totals[0]
    while below < total / 2:
        median += 1
        below += totals[median]
    return median


class Transition(NamedTuple):
    """What the passing of some customers does to the level, before their outcomes are known."""

    switches: Array  # the chances of passing between spells
    no_jump: float
    # A jump is so wide that a few of the longest waves on the grid carry all of it.
    waves: Array
    jumped_waves: Array
    steps: Array  # wandering spell x chance of each step around the grid

    def apply(self, mass: Array) -> Array:
        mass = self.switches @ mass
        mass = self.no_jump * mass + (mass @ self.waves) @ self.jumped_waves
        _wander(mass, self.steps)
        return mass


@compiled
def _wander(mass: Array, steps: Array) -> None:
    """Convolve each spell that has a speed with its steps. The grid's ends meet."""
    twice, moved = np.empty(2 * POINTS), np.empty(POINTS)
    for spell in range(1, len(SPEEDS)):
        for point in range(POINTS):
            twice[point] = twice[POINTS + point] = mass[spell, point]
            moved[point] = 0
        for step in range(POINTS):
            chance, origins = steps[spell, step], twice[step:]
            if chance > NEGLIGIBLE:
                for point in range(POINTS):
                    moved[point] += chance * origins[point]
        for point in range(POINTS):
            mass[spell, point] = moved[point]


@cache
def _transition(customers: int) -> Transition:
    counts = [len(SPEEDS), len(FACTORS)]
    rates = np.outer(1 / np.repeat(counts, counts), np.repeat([SWITCH_RATE, INTEREST_RATE], counts))
    rates[len(SPEEDS) :, : len(SPEEDS)] *= 0.3
    rates -= np.diag(rates.sum(axis=0))
    angles = 2 * np.pi * np.arange(POINTS // 2 + 1) / POINTS
    walks = (SPEEDS[:, None] / STEP) ** 2 * (np.cos(angles) - 1)
    no_jump = np.exp(-customers * JUMP_RATE)
    one_jump = np.exp(-((JUMP_SIZE / STEP * angles) ** 2) / 2)
    jumps = no_jump * np.expm1(customers * JUMP_RATE * one_jump)
    longest = np.flatnonzero(jumps > NEGLIGIBLE)
    phases = np.outer(np.arange(POINTS), angles[longest])
    waves = np.hstack([np.cos(phases), np.sin(phases)])
    # Every wave but the constant one stands for two of the Fourier transform's.
    gains = np.tile(jumps[longest] * np.where(longest, 2, 1) / POINTS, 2)
    steps = np.fft.irfft(np.exp(customers * walks))
    return Transition(expm(customers * rates), no_jump, waves, (waves * gains).T.copy(), steps)
