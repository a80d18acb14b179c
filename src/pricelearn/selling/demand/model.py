"""A fitted model of demand, averaged over what is still uncertain about each customer's mean.

A customer with features x buys at the price p with the chance

    interest(x) * logistic(lift(x) - tilt(x) * h((g(p) - mean(x)) / width(x))),

where g is the Box-Cox scale of `scales.py` and h the rising spline of `link.py`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, reordered
from pricelearn.selling.demand.basis import BLOCK, Basis
from pricelearn.selling.demand.jumps import Jumps
from pricelearn.selling.demand.link import Link
from pricelearn.selling.demand.scales import PriceScale
from pricelearn.selling.demand.traits import LIMITS, Trait

# Demand is tabulated at these angles, arctan(uncertainty / noise scale), and at these
# offsets, in units of the hypotenuse of the two.
ANGLES = np.linspace(0, np.pi / 2, 17)
OFFSETS = np.linspace(-12, 12, 481)
_QUANTILES = ndtri((np.arange(24) + 0.5) / 24)
FINE, _STEP = np.linspace(-40, 40, 8001, retstep=True)
_ANGLES = np.minimum(ANGLES, np.pi / 2 - 0.02)[:, None, None]
_POINTS = (OFFSETS[:, None] + np.sin(_ANGLES) * _QUANTILES / _QUANTILES.std()) / np.cos(_ANGLES)
_PLACES = np.rint((np.clip(_POINTS, FINE[0], FINE[-1]) - FINE[0]) / _STEP).astype(np.intp)
# In `Demand.weights`, the columns of the traits.
TRAITS = slice(1, 1 + len(Trait))


class Belief(NamedTuple):
    """What the model holds of each customer. Means and doubt are on the model's price scale."""

    means: Array
    doubt: Array  # the posterior standard deviation of the mean
    # The rest are the traits.
    log_widths: Array
    interest: Array
    lifts: Array
    tilts: Array


@dataclass(frozen=True)
class Demand:
    basis: Basis
    # Columns: the coefficients of the mean and of each trait, then a root of the covariance of the
    # first.
    weights: Array
    scale: PriceScale
    link: Link
    pivot: float  # the offset from the mean at which a change of width changes no chance
    variances: Array
    next_jumps: Jumps
    sales: int

    def belief(self, X: Array) -> Belief:
        parts = np.empty((len(Belief._fields), len(X)))
        for start in range(0, len(X), BLOCK):
            columns = self.basis.unmixed(self.basis.scale(X[start : start + BLOCK]))
            _write_beliefs(columns @ self._unmixed_weights, self.pivot, LIMITS, start, parts)
        return Belief(*parts)

    def chances(self, belief: Belief, prices: Array) -> Array:
        """The chance of a sale at each of a row of prices for each customer."""
        chances = np.empty((len(belief.means), prices.shape[-1]))
        chances[:] = self.scale(prices)
        _look_up(self._table, self.link.scale, *belief[:3], chances)
        if self._has_buyer_mix:
            chances = _reshaped(chances, belief)
        chances *= expit(belief.interest)[:, None]
        return chances

    @cached_property
    def _has_buyer_mix(self) -> bool:
        return bool(self.weights[:, TRAITS][:, [Trait.LIFT, Trait.TILT]].any())

    @cached_property
    def _unmixed_weights(self) -> Array:
        # One matrix product for each customer, where the design would take two.
        return self.basis.unmixed_weights(self.weights)

    @cached_property
    def _table(self) -> Array:
        # The curve is looked up in a fine table, since the average needs it very often.
        curve = expit(-self.link.log_odds(self.link.scale * FINE))
        return curve[_PLACES].mean(axis=2)


def _reshaped(chances: Array, belief: Belief) -> Array:
    """With each customer's lift and tilt."""
    chances = chances.clip(1e-30, 1 - 1e-15)
    refusal_odds = np.log(1 / chances - 1)
    refusal_odds *= np.exp(belief.tilts)[:, None]
    refusal_odds -= belief.lifts[:, None]
    return 1 / (1 + np.exp(refusal_odds))


@compiled
def _write_beliefs(products: Array, pivot: float, limits: Array, start: int, parts: Array) -> None:
    """From the design's products with the weights, fill a column of `parts` for each customer."""
    for row in range(len(products)):
        for trait in range(len(limits)):
            value = float(products[row, 1 + trait])
            parts[2 + trait, start + row] = min(max(value, limits[trait, 0]), limits[trait, 1])
        log_width = parts[2, start + row]
        parts[0, start + row] = products[row, 0] - pivot * np.expm1(log_width)
        parts[1, start + row] = _length(products[row, 1 + len(limits) :])


@reordered
def _length(vector: Array) -> float:
    total = 0.0
    for place in range(len(vector)):
        total += vector[place] * vector[place]
    return np.sqrt(total)


@compiled
def _look_up(
    table: Array, noise_scale: float, means: Array, doubt: Array, log_widths: Array, values: Array
) -> None:
    """Replace each price, given on the model's scale, by the noise curve's value there."""
    step, last = OFFSETS[1] - OFFSETS[0], len(OFFSETS) - 1.001
    for row in range(len(values)):
        spread = np.hypot(doubt[row], noise_scale * np.exp(log_widths[row]))
        angle = np.rint(np.arcsin(doubt[row] / spread) / ANGLES[1])
        curve = table[min(np.uint64(angle), np.uint64(len(table) - 1))]
        cells_per_unit = 1 / (spread * step)
        for column in range(values.shape[1]):
            position = (values[row, column] - means[row]) * cells_per_unit - OFFSETS[0] / step
            # Written so that a NaN, too, stays within the table.
            position = min(position, last) if position > 0 else 0.0
            cell = np.uint32(position)
            left, right = curve[cell], curve[cell + np.uint32(1)]
            values[row, column] = left + (position - cell) * (right - left)
