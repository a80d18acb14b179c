"""The part of the level's filter that follows each segment, on a coarser grid than level.py's."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import circulant, expm

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper
from pricelearn.selling.demand.segments import Segments

POINTS, STEP = 48, 0.024
GRID = STEP * (np.arange(POINTS) - POINTS // 2)
# The kinds of spell. Every jump begins an unsettled one, in which more are likely to follow.
STEADY, WANDERING, UNSETTLED = range(3)
# Standard deviations of the log level's step: from one customer to the next in each kind of spell,
# and in a jump. Time is counted in all customers, and not in the segment's own.
SPEEDS, JUMP_SIZE = np.array([0, 2e-3, 5e-3]), 0.25
# Chances per customer that some segment jumps, and that some starts to wander. The segments share
# them, so that many raise no more false alarms than a few.
JUMP_RATE, START_RATE = 1.2e-4, 1.5e-5
# Chances per customer that an unsettled segment jumps again, that it settles, and that a wandering
# one does.
AGAIN_RATE, SETTLE_RATE, END_RATE = 8e-3, 3e-3, 1e-4
# A log level that is lower by this much has fallen.
FALLEN = 0.15
# A segment cannot buy if, since its last sale, its level is down by this factor. A floor prevents
# that, so any fall is enough once so many sales were due.
OUTAGE_FALL, MISSED_SALES = 4, 25


class Likelihoods(NamedTuple):
    """The chance that each of a few outcomes had, along a grid of the customer's log level."""

    table: Array
    step: float
    # Where on that grid, in steps, the present estimate lies.
    present: float


@dataclass(frozen=True)
class SegmentLevels:
    """Each array has a row for each segment."""

    segments: Segments
    logs: Array  # the median of the log level
    centres: Array  # the log level in the middle of the grid
    mass: Array  # by kind of spell and grid point
    # The log level before the last sale, and the number of refusals since.
    anchors: Array
    refusals: Array
    is_closed: Array

    @classmethod
    def steady(cls, segments: Segments | None = None) -> Self:
        segments = segments or Segments.marked_by([])
        logs, centres, anchors, refusals = np.zeros((4, len(segments)))
        mass = np.tile(_steady_mass(), (len(segments), 1, 1))
        return cls(segments, logs, centres, mass, anchors, refusals, np.zeros(len(segments), bool))

    def extended(self, X: Array) -> Self:
        """With a steady level for each new segment that these customers show."""
        extended = self.steady(self.segments.extended(X))
        for field in fields(self)[1:]:
            getattr(extended, field.name)[: len(self.segments)] = getattr(self, field.name)
        return extended

    def of(self, X: Array) -> Array:
        """For each customer, the product of the levels of the segments that they belong to."""
        if not self.segments:
            return np.ones(len(X))
        return np.exp(np.vecdot(self.segments.members(X), self.logs))

    def after(self, X: Array, sold: Array, is_usual: Array, outcomes: Likelihoods) -> Self:
        count, members = len(self.segments), self.segments.members(X)
        flat = self.mass.reshape(count, -1) @ _transition(len(X), count)
        logs, centres, mass = self.logs.copy(), self.centres.copy(), flat.reshape(self.mass.shape)
        # A floor can hold every price far above a fallen level, and then no offer may be ignored.
        counted = members & (is_usual[:, None] | (self.logs < -FALLEN))
        _weigh(logs, centres, mass, counted, *outcomes)
        has_sold = sold @ members > 0
        anchors = np.where(has_sold, self.logs, self.anchors)
        refusals = np.where(has_sold, 0, self.refusals + members.sum(axis=0))
        return type(self)(self.segments, logs, centres, mass, anchors, refusals, self.is_closed)

    def cannot_buy(self, sale_rate: float) -> Array:
        """The segments whose customers have refused ever lower prices."""
        is_overdue = self.refusals * sale_rate >= MISSED_SALES
        return self.anchors - self.logs > np.where(is_overdue, FALLEN, np.log(OUTAGE_FALL))

    def closed(self, which: Array) -> Self:
        """These wait at the level of their last sale."""
        return replace(
            self,
            logs=np.where(which, self.anchors, self.logs),
            centres=np.where(which, self.anchors, self.centres),
            mass=np.where(which[:, None, None], _steady_mass(), self.mass),
            refusals=np.where(which, 0, self.refusals),
            is_closed=self.is_closed | which,
        )

    def opened(self, which: Array) -> Self:
        return replace(self, is_closed=self.is_closed & ~which)


def _steady_mass() -> Array:
    mass = np.zeros((len(SPEEDS), POINTS))
    mass[STEADY, POINTS // 2] = 1
    return mass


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
    switches, jump_rates = np.zeros((2, len(SPEEDS), len(SPEEDS)))
    switches[STEADY, WANDERING] = START_RATE / segments
    switches[[WANDERING, UNSETTLED], STEADY] = END_RATE, SETTLE_RATE
    jump_rates[:, UNSETTLED] = JUMP_RATE / segments, JUMP_RATE / segments, AGAIN_RATE
    rates = (
        np.kron(switches, np.eye(POINTS))
        + np.kron(jump_rates, circulant(jumps / jumps.sum()))
        + np.kron(np.diag((SPEEDS / STEP) ** 2 / 2), circulant(distances == STEP))
    )
    rates -= np.diag(rates.sum(axis=1))
    return np.maximum(expm(customers * rates), 0)
