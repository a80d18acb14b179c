"""The noise curve: the log-odds of a refusal, as an increasing quadratic spline in the offset.

Its coefficients are the value at zero and the slope at each knot. Equal slopes are logistic noise.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array

# Both in units of the noise's scale. Beyond the knots the spline goes on straight.
KNOTS = np.concatenate([[-6, -5, -4, -3.5], np.linspace(-3, 3, 31), [3.5, 4, 5, 6]])
GRID, STEP = np.linspace(-7, 7, 281, retstep=True)
HATS = np.array([np.interp(GRID, KNOTS, unit) for unit in np.eye(len(KNOTS))]).T
_AREAS = (np.cumsum(HATS, axis=0) - HATS / 2) * STEP
SPLINES = np.column_stack([np.ones(len(GRID)), _AREAS - _AREAS[len(GRID) // 2]])
LEAST_SLOPE = 0.02
SCALE_LIMITS = (1e-5, 2.0)


@dataclass(frozen=True)
class Link:
    scale: float
    coefficients: Array

    @classmethod
    def logistic(cls, scale: float) -> Self:
        return cls(scale, np.concatenate([[0.0], np.ones(len(KNOTS))]))

    @cached_property
    def _values(self) -> Array:
        return SPLINES @ self.coefficients

    def locate(self, offsets: Array) -> tuple[Array, Array]:
        """Each offset's cell of the grid, and how far along that cell it lies."""
        position = (offsets / self.scale - GRID[0]) / STEP
        cell = np.clip(position, 0, len(GRID) - 2).astype(np.intp)
        return cell, position - cell

    def evaluate(self, cell: Array, share: Array) -> tuple[Array, Array]:
        """The log-odds and its derivative in the offset."""
        rise = np.diff(self._values)[cell]
        return self._values[cell] + share * rise, rise / (STEP * self.scale)

    def log_odds(self, offsets: Array) -> Array:
        return self.evaluate(*self.locate(offsets))[0]

    def recentred(self) -> tuple[Self, float]:
        """The curve on knots laid anew around its 10th and 90th percentiles, and their shift."""
        # A flat curve may not reach them on the grid, so it is extended.
        ends = self._values[[0, -1]] + 1e3 * self.coefficients[[1, -1]] * [-1, 1]
        values = np.concatenate([ends[:1], self._values, ends[1:]])
        low, high = np.interp(
            [-np.log(9), np.log(9)], values, np.concatenate([[-1e3], GRID, [1e3]])
        )
        ratio = np.clip((high - low) / (2 * np.log(9)), 0.5, 2)
        ratio = np.clip(self.scale * ratio, *SCALE_LIMITS) / self.scale
        middle = np.clip((low + high) / 2, -3, 3)
        slopes = ratio * np.interp(middle + ratio * KNOTS, KNOTS, self.coefficients[1:])
        at_zero = np.interp(middle, GRID, self._values)
        coefficients = np.concatenate([[at_zero], np.maximum(slopes, LEAST_SLOPE)])
        return type(self)(float(self.scale * ratio), coefficients), float(self.scale * middle)
