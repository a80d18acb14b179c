"""The part of the level's filter that follows each segment, on a coarser grid than level.py's."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import circulant, expm

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper
from pricelearn.selling.demand.segments import Segments

POINTS, STEP = 48, 0.024
GRID = STEP * (np.arange(POINTS) - POINTS // 2)
# Standard deviations of the log level's step: from one customer to the next in each kind of spell,
# and in a jump. Time is counted in all customers, and not in the segment's own.
SPEEDS, JUMP_SIZE = np.array([0, 1.5e-3, 5e-3]), 0.25
# Chances per customer that some segment jumps, and that some starts to wander. The segments share
# them, so that many raise no more false alarms than a few.
JUMP_RATE, START_RATE = 2e-4, 3e-5
# The chance per customer that a segment stops wandering.
END_RATE = 1e-4


class Likelihoods(NamedTuple):
    """The chance that each of a few outcomes had, along a grid of the customer's log level."""

    table: Array
    step: float
    # Where on that grid, in steps, the present estimate lies.
    present: float


@dataclass(frozen=True)
class SegmentLevels:
    segments: Segments
    logs: Array  # the median of each one's log level
    centres: Array  # the log level in the middle of its grid
    mass: Array  # segment x kind of spell x grid point

    @classmethod
    def steady(cls, segments: Segments | None = None) -> Self:
        segments = segments or Segments.marked_by([])
        mass = np.zeros((len(segments), len(SPEEDS), POINTS))
        mass[:, 0, POINTS // 2] = 1
        return cls(segments, np.zeros(len(segments)), np.zeros(len(segments)), mass)

    def extended(self, X: Array) -> Self:
        """With a steady level for each new segment that these customers show."""
        extended, known = self.steady(self.segments.extended(X)), slice(len(self.segments))
        extended.logs[known], extended.centres[known] = self.logs, self.centres
        extended.mass[known] = self.mass
        return extended

    def of(self, X: Array) -> Array:
        """For each customer, the product of the levels of the segments that they belong to."""
        if not self.segments:
            return np.ones(len(X))
        return np.exp(np.vecdot(self.segments.members(X), self.logs))

    def after(self, customers: int, X: Array, outcomes: Likelihoods) -> Self:
        """So many customers have passed, of whom those in `X` count."""
        count = len(self.segments)
        flat = self.mass.reshape(count, -1) @ _transition(customers, count)
        logs, centres, mass = self.logs.copy(), self.centres.copy(), flat.reshape(self.mass.shape)
        _weigh(logs, centres, mass, self.segments.members(X), *outcomes)
        return type(self)(self.segments, logs, centres, mass)


@compiled
def _weigh(
    logs: Array,
    centres: Array,
    mass: Array,
    members: Array,
    table: Array,
    table_step: float,
    present: float,
) -> None:
    """Apply Bayes' rule to each segment in turn.

    Each sees how those before it have moved, so that overlapping ones do not all answer one change.
    """
    moved, likelihood = np.zeros(len(table)), np.empty(POINTS)
    for segment in range(len(logs)):
        has_outcomes = False
        for point in range(POINTS):
            likelihood[point] = 1
        for customer in range(len(table)):
            if members[customer, segment]:
                has_outcomes = True
                centre = moved[customer] + centres[segment] - logs[segment]
                for point in range(POINTS):
                    place = int(present + (centre + GRID[point]) / table_step + 0.5)
                    likelihood[point] *= table[customer, min(max(place, 0), table.shape[1] - 1)]
        if not has_outcomes:
            continue
        point, median = _bayes(mass[segment], likelihood)
        for customer in range(len(table)):
            if members[customer, segment]:
                moved[customer] += centres[segment] + median - logs[segment]
        logs[segment] = centres[segment] + median
        if point != POINTS // 2:
            centres[segment] += GRID[point]
            _rotate(mass[segment], point - POINTS // 2)


@helper
def _bayes(mass: Array, likelihood: Array) -> tuple[int, float]:
    """Returns the grid point of the median, and the median itself."""
    totals, total = np.zeros(POINTS), 0.0
    for spell in range(len(mass)):
        for point in range(POINTS):
            totals[point] += mass[spell, point] * likelihood[point]
    for point in range(POINTS):
        total += totals[point]
    for spell in range(len(mass)):
        for point in range(POINTS):
            mass[spell, point] *= likelihood[point] * (1 / total)
    point, below = 0, totals[0]
    while below < total / 2:
        point += 1
        below += totals[point]
    return point, GRID[point] + STEP * (0.5 - (below - total / 2) / totals[point])


@helper
def _rotate(mass: Array, shift: int) -> None:
    before = np.empty(POINTS)
    for spell in range(len(mass)):
        for point in range(POINTS):
            before[point] = mass[spell, point]
        for point in range(POINTS):
            mass[spell, point] = before[(point + shift) % POINTS]


@lru_cache(maxsize=32)
def _transition(customers: int, segments: int) -> Array:
    """The chances of passing from each spell and grid point to each other. The grid's ends meet."""
    distances = np.abs(np.fft.ifftshift(GRID))
    jumps = np.exp(-((distances / JUMP_SIZE) ** 2) / 2)
    switches = np.zeros((len(SPEEDS), len(SPEEDS)))
    switches[0, 1:], switches[1:, 0] = START_RATE / segments / (len(SPEEDS) - 1), END_RATE
    rates = (
        np.kron(switches, np.eye(POINTS))
        + np.kron(np.eye(len(SPEEDS)), circulant(JUMP_RATE / segments * jumps / jumps.sum()))
        + np.kron(np.diag((SPEEDS / STEP) ** 2 / 2), circulant(distances == STEP))
    )
    rates -= np.diag(rates.sum(axis=1))
    return np.maximum(expm(customers * rates), 0)
