"""Jumps in the mean utility, which smooth functions would only blur.

A jump is a height times one or two logistic gates on the standardised features. The fit sees
it linearised: a column for the height, and for each gate columns that shift, sharpen and tilt
it. The next refit folds those coefficients into the gate, so jumps sharpen as data grows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csc_array
from scipy.special import expit

from pricelearn.core.arrays import Array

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

    @property
    def active(self) -> Array:
        return np.abs(self.gates[..., 1:]).sum(axis=2) > 0

    def size(self) -> int:
        return len(self.heights) + int(self.active.sum()) * (self.gates.shape[2] + 1)

    def columns(self, Z: Array) -> Array:
        """Scaled so that each coefficient has a standard normal prior."""
        t = self._arguments(Z)
        gates = expit(t)
        values = gates[..., 0] * gates[..., 1]
        active = self.active
        bells = ((self.heights * values)[..., None] * (1 - gates))[:, active]
        tilts = (TILT * bells[..., None] * Z[:, None]).reshape(len(Z), bells.shape[1] * Z.shape[1])
        return np.hstack(
            [self.typical_height * values, SHIFT * bells, SHARPEN * bells * t[:, active], tilts]
        )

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

    def _arguments(self, Z: Array) -> Array:
        flat = self.gates.reshape(-1, self.gates.shape[2])
        return np.clip(flat[:, 0] + Z @ flat[:, 1:].T, -20, 20).reshape(len(Z), len(self.gates), 2)

    def _parents(self, Z: Array) -> Iterator[tuple[Array, Array]]:
        yield np.append(OPEN, np.zeros(Z.shape[1])), np.arange(len(Z))
        for gate in self.gates[:MOST_PARENTS, 0]:
            for side in (gate, -gate):
                yield side, np.flatnonzero(side[0] + Z @ side[1:] > 0)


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
        starts = np.cumsum(np.bincount(rows + 1, minlength=len(design) + 1))
        binning = csc_array((weights.astype(np.float32), bins, starts), (BINS, len(design)))
        mimicked = _CUTS.T @ (binning @ design) @ root
        novelty = mass @ _CUTS**2 - np.vecdot(mimicked, mimicked)
        novelty = np.maximum(novelty, 0.01 * (mass @ (_CUTS * (1 - _CUTS))))
        # A few outcomes that the fit thought impossible must not pass for strong evidence.
        surprise = np.bincount(bins, self.slopes[rows] ** 2, BINS)
        excess = [(surprise @ side**2) / (mass @ side**2 + 1e-9) for side in (_CUTS, 1 - _CUTS)]
        precision = novelty * np.maximum(np.maximum(*excess), 1) + 1 / self.variance
        score = np.bincount(bins, self.slopes[rows], BINS) @ _CUTS
        score -= mimicked @ self.unfinished
        gains = (score**2 / precision - np.log(precision * self.variance)) / 2
        cut = int(gains.argmax())
        limit = 2 * np.sqrt(self.variance)
        return gains[cut], cut, np.clip(score[cut] / precision[cut], -limit, limit)
