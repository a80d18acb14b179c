"""Jumps in the mean utility, which smooth functions would only blur.

A jump is a height times one or two logistic gates on the standardised features. The fit sees
it linearised: a column for the height, and for each gate columns that shift, sharpen and tilt
it. The next refit folds those coefficients into the gate, so jumps sharpen as data grows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled

MOST_COLUMNS = 110
# Prior standard deviations of one refit's changes to a gate, in units of its argument.
SHIFT, SHARPEN, TILT = 1.0, 0.3, 0.5
# The second gate of a jump that has only one.
OPEN = 50.0
# A jump is added at this log Bayes factor, and dropped under this many standard errors.
WORTH_ADDING, WORTH_KEEPING = 5.0, 2.0
MOST_PARENTS = 4
BINS = 32
_CUTS = expit(2.0 * (np.arange(BINS)[:, None] - np.arange(1.5, BINS - 2)))


@dataclass(frozen=True)
class Jumps:
    gates: Array  # jump x 2 x (intercept, then features)
    heights: Array
    typical_height: float  # the prior standard deviation

    @classmethod
    def none(cls, d: int) -> Self:
        return cls(np.empty((0, 2, d + 1)), np.empty(0), 1.0)

    @cached_property
    def active(self) -> Array:
        return np.abs(self.gates[..., 1:]).sum(axis=2) > 0

    def size(self) -> int:
        return len(self.heights) + np.count_nonzero(self.active) * (self.gates.shape[2] + 1)

    def columns(self, Z: Array) -> Array:
        """Scaled so that each coefficient has a standard normal prior."""
        columns = np.empty((len(Z), self.size()))
        Z = np.ascontiguousarray(Z)
        _write_columns(Z, self.gates, self.active, self.heights, self.typical_height, columns)
        return columns

    def moved(self, coefficients: Array, errors: Array, rows: int) -> Self:
        """The jumps after a fit, less those that it no longer supports."""
        count, active = len(self.heights), self.active
        heights, changes = coefficients[:count], np.clip(coefficients[count:], -2, 2)
        shift, sharpen, tilt = np.split(changes, [active.sum(), 2 * active.sum()])
        moved = self.gates[active] * np.exp(SHARPEN * sharpen)[:, None]
        moved[:, 0] += SHIFT * shift
        moved[:, 1:] += TILT * tilt.reshape(moved[:, 1:].shape)
        steepness = np.linalg.norm(moved[:, 1:], axis=1, keepdims=True)
        gates = self.gates.copy()
        gates[active] = moved * np.minimum(1, np.sqrt(rows) / steepness)
        kept = np.abs(heights) > WORTH_KEEPING * errors[:count]
        return replace(self, gates=gates[kept], heights=self.typical_height * heights[kept])

    def rescaled(self, old: Array, new: Array) -> Self:
        """The same jumps on another scale, given some customers' features on both."""
        gates, columns = self.gates.copy(), np.column_stack([np.ones(len(new)), new])
        for index in zip(*np.nonzero(self.active), strict=True):
            t = gates[index][0] + old @ gates[index][1:]
            # The scales differ by a bend, so the match is made where the gate opens.
            roots = 1 / np.hypot(1, t)
            gates[index] = np.linalg.lstsq(columns * roots[:, None], t * roots, rcond=1e-5)[0]
        return replace(self, gates=gates)

    def with_best_candidate(
        self, Z: Array, directions: Array, design: Array, root: Array, residual: "Residual"
    ) -> Self:
        """Try a cut along each direction, everywhere and on each side of the oldest jumps."""
        if self.size() + 2 * Z.shape[1] + 5 > MOST_COLUMNS:
            return self
        best, found = WORTH_ADDING, self
        parents = list(self._parents(Z))
        for direction in directions:
            position = Z @ direction
            edges = np.quantile(position[:: len(Z) // 2000 + 1], np.linspace(0, 1, BINS + 1))
            bins = np.searchsorted(edges[1:-1], position)
            for parent, inside in parents:
                gain, cut, height = residual.best_cut(bins, inside, design, root)
                if gain > best:
                    low, middle, high = edges[cut + 1 : cut + 4]
                    # Tied values fall below an edge that equals them, so the gate opens above it.
                    above = position[position > middle].min(initial=edges[-1] + 1)
                    steepness = 4 / max(high - low, above - middle)
                    gate = steepness * np.append(-(middle + above) / 2, direction)
                    best = gain
                    found = type(self)(
                        np.concatenate([self.gates, [[gate, parent]]]),
                        np.append(self.heights, height),
                        float(np.sqrt(residual.variance)),
                    )
        return found

    def _parents(self, Z: Array) -> Iterator[tuple[Array, Array]]:
        yield np.append(OPEN, np.zeros(Z.shape[1])), np.arange(len(Z))
        for gate in self.gates[:MOST_PARENTS, 0]:
            for side in (gate, -gate):
                yield side, np.flatnonzero(side[0] + Z @ side[1:] > 0)


@compiled
def _write_columns(
    Z: Array, gates: Array, active: Array, heights: Array, typical_height: float, columns: Array
) -> None:
    """First the heights of all jumps, then the shifts, sharpenings and tilts of active gates."""
    d = Z.shape[1]
    count = (columns.shape[1] - len(heights)) // (d + 2)
    shifts = len(heights)
    sharpenings, tilts = shifts + count, shifts + 2 * count
    arguments, openings = np.empty(2), np.empty(2)
    for row in range(len(Z)):
        place = 0
        for jump in range(len(heights)):
            for gate in range(2):
                argument = gates[jump, gate, 0]
                for feature in range(d):
                    argument += gates[jump, gate, 1 + feature] * Z[row, feature]
                arguments[gate] = min(max(argument, -20.0), 20.0)
                openings[gate] = 1 / (1 + np.exp(-arguments[gate]))
            value = openings[0] * openings[1]
            columns[row, jump] = typical_height * value
            for gate in range(2):
                if not active[jump, gate]:
                    continue
                bell = heights[jump] * value * (1 - openings[gate])
                columns[row, shifts + place] = SHIFT * bell
                columns[row, sharpenings + place] = SHARPEN * bell * arguments[gate]
                for feature in range(d):
                    columns[row, tilts + place * d + feature] = TILT * bell * Z[row, feature]
                place += 1


@dataclass(frozen=True)
class Residual:
    """The log-likelihood's slope and curvature in each row's mean, and a height's variance."""

    slopes: Array
    weights: Array
    variance: float
    unfinished: Array  # the gradient that the fit has left, in its whitened coefficients

    def best_cut(
        self, bins: Array, rows: Array, design: Array, root: Array
    ) -> tuple[float, int, float]:
        """The log Bayes factor, place and height of the best jump that the fit cannot mimic."""
        bins, weights = bins[rows], self.weights[rows]
        mass = np.bincount(bins, weights, BINS)
        binned = _sum_by_bin(design, rows, bins, weights.astype(np.float32))
        mimicked = _CUTS.T @ binned @ root
        novelty = mass @ _CUTS**2 - np.vecdot(mimicked, mimicked)
        novelty = np.maximum(novelty, 0.01 * (mass @ (_CUTS * (1 - _CUTS))))
        # A few outcomes that the fit thought impossible must not pass for strong evidence.
        squared_slopes = np.bincount(bins, self.slopes[rows] ** 2, BINS)
        excess = [
            (squared_slopes @ side**2) / (mass @ side**2 + 1e-9) for side in (_CUTS, 1 - _CUTS)
        ]
        precision = novelty * np.maximum(np.maximum(*excess), 1) + 1 / self.variance
        score = np.bincount(bins, self.slopes[rows], BINS) @ _CUTS
        score -= mimicked @ self.unfinished
        gains = (score**2 / precision - np.log(precision * self.variance)) / 2
        cut = int(gains.argmax())
        limit = 2 * np.sqrt(self.variance)
        return gains[cut], cut, np.clip(score[cut] / precision[cut], -limit, limit)


@compiled
def _sum_by_bin(design: Array, rows: Array, bins: Array, weights: Array) -> Array:
    """The weighted sum, in each bin, of these rows of the design."""
    sums = np.zeros((BINS, design.shape[1]), design.dtype)
    for place in range(len(rows)):
        total, row, weight = sums[bins[place]], design[rows[place]], weights[place]
        for column in range(len(row)):
            total[column] += weight * row[column]
    return sums
