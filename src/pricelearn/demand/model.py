"""A fitted model of demand, averaged over what is still uncertain about each customer's mean."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from pricelearn.core.arrays import Array
from pricelearn.demand.basis import BLOCK, Basis
from pricelearn.demand.jumps import Jumps
from pricelearn.demand.link import Link
from pricelearn.demand.scales import PriceScale

# Demand is tabulated at these angles, arctan(uncertainty / noise scale), and at these
# offsets, in units of the hypotenuse of the two.
ANGLES = np.linspace(0, np.pi / 2, 17)
OFFSETS = np.linspace(-12, 12, 481)
_QUANTILES = ndtri((np.arange(24) + 0.5) / 24)
FINE, _STEP = np.linspace(-40, 40, 8001, retstep=True)
_ANGLES = np.minimum(ANGLES, np.pi / 2 - 0.02)[:, None, None]
_POINTS = (OFFSETS[:, None] + np.sin(_ANGLES) * _QUANTILES / _QUANTILES.std()) / np.cos(_ANGLES)
_PLACES = np.rint((np.clip(_POINTS, FINE[0], FINE[-1]) - FINE[0]) / _STEP).astype(np.intp)
# Bounds on the log of a customer's noise width, and on the log-odds of their interest.
LOG_WIDTHS, INTEREST = (-3.0, 3.0), (-9.0, 12.0)


def limited(log_widths: Array, interest: Array) -> tuple[Array, Array]:
    return np.clip(log_widths, *LOG_WIDTHS), np.clip(interest, *INTEREST)


class Belief(NamedTuple):
    """What the model holds of each customer. Means and doubt are on the model's price scale."""

    means: Array
    doubt: Array  # the posterior standard deviation of the mean
    log_widths: Array
    interest: Array  # the log-odds of buying at some price

    def reachable(self, appetite: Array | float) -> Array:
        """The factor that an appetite has on each chance: no more than all can be interested."""
        return np.minimum(appetite, 1 + np.exp(-self.interest))

    def of(self, rows: slice) -> "Belief":
        return Belief(*(values[rows] for values in self))


@dataclass(frozen=True)
class Demand:
    basis: Basis
    # Columns: the coefficients of the mean, log width and interest, then a root of the covariance
    # of the first.
    weights: Array
    scale: PriceScale
    link: Link
    pivot: float  # the offset from the mean at which a change of width changes no chance
    variances: Array
    next_jumps: Jumps
    sales: int
    revenue: float  # per offer

    def belief(self, X: Array) -> Belief:
        parts = np.empty((4, len(X)))
        for start in range(0, len(X), BLOCK):
            rows = slice(start, start + BLOCK)
            products = self.basis(X[rows]) @ self.weights
            parts[:3, rows] = products[:, :3].T
            parts[3, rows] = np.vecdot(products[:, 3:], products[:, 3:])
        log_widths, interest = limited(parts[1], parts[2])
        means = parts[0] - self.pivot * np.expm1(log_widths)
        return Belief(means, np.sqrt(parts[3]), log_widths, interest)

    def spread(self, belief: Belief) -> Array:
        """The scale of noise and doubt together."""
        return np.hypot(belief.doubt, self.link.scale * np.exp(belief.log_widths))

    def chances(self, belief: Belief, prices: Array) -> Array:
        """The chance of a sale at each of a row of prices for each customer."""
        spread = self.spread(belief)
        row = np.rint(np.arcsin(belief.doubt / spread) / ANGLES[1]).astype(np.intp)
        offsets = (self.scale(prices) - belief.means[:, None]) / spread[:, None]
        position = np.clip(
            (offsets - OFFSETS[0]) / (OFFSETS[1] - OFFSETS[0]), 0, len(OFFSETS) - 1.001
        )
        cell = position.astype(np.intp)
        share = position - cell
        cell += len(OFFSETS) * row[:, None]
        left = self._table[cell]
        return expit(belief.interest)[:, None] * (left + share * (self._table[cell + 1] - left))

    @cached_property
    def _table(self) -> Array:
        # The curve is looked up in a fine table, since the average needs it very often.
        curve = expit(-self.link.log_odds(self.link.scale * FINE))
        return curve[_PLACES].mean(axis=2).ravel()
