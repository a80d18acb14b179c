"""From a mean utility to a price, given a noise curve (Section 2.3 of the paper).

    (16)  p* = argmax over p of p (1 - F(p - v)), for the mean utility v
    (17)  p* = h(v) = v + phi^-1(-v), where phi(z) = z - (1 - F(z)) / F'(z)

Equation (19) is (17) with the estimate of F.
"""

from typing import Literal, Protocol, get_args

import numpy as np
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array, finite
from pricelearn.core.errors import InputError

Solver = Literal["newton", "maximiser", "newton_only"]

GRID_POINTS = 1025
# Similar means are maximised together, so many at a time.
BLOCK = 128
NEWTON_STEPS = 50
NEWTON_TOLERANCE = 1e-7  # as a share of the top price


class NoiseCurve(Protocol):
    def derivatives(self, z: Array) -> Array:
        """F, F' and F'', stacked along a new first axis."""


class PriceMap:
    """The price h(v) = v + z for mean utility v, with z in [-window, window].

    Prices lie in [0, price_max]. The curve is tabulated once and interpolated.

    Parameters
    ----------
    curve : NadarayaWatson
        A fitted noise curve.
    price_max : float
        The top price, B.
    window : float, optional
        The largest offset; by default `price_max`.
    solver : {"newton", "maximiser", "newton_only"}
        "newton" solves phi(z) = -v as the paper does, and takes the maximiser of estimated
        revenue where that does not end at a local maximum. "newton_only" keeps the last iterate.

    Examples
    --------
    With noise uniform on [-1, 1], the best price for a mean utility of 2 is 1.5.

    >>> offsets = np.linspace(-2, 2, 40_000)
    >>> sold = np.random.default_rng(0).uniform(-1, 1, 40_000) > offsets
    >>> curve = pl.NadarayaWatson(bandwidth=0.5, order=2).fit(offsets, sold)
    >>> pl.PriceMap(curve, price_max=4, window=1)([2.0]).round(1)
    array([1.5])
    """

    def __init__(
        self,
        curve: NoiseCurve,
        price_max: float,
        window: float | None = None,
        solver: Solver = "newton",
    ) -> None:
        window = price_max if window is None else window
        for name, value in [("price_max", price_max), ("window", window)]:
            if not 0 < value < np.inf:
                raise InputError(f"{name} must be positive, not {value}")
        if solver not in get_args(Solver):
            raise InputError(f"solver must be one of {get_args(Solver)}, not {solver!r}")
        self.price_max, self.window, self.solver = price_max, window, solver
        self._offsets = np.linspace(-window, window, GRID_POINTS)
        self._table = curve.derivatives(self._offsets)

    def __call__(self, means: ArrayLike) -> Array:
        """The price for each mean utility in `means`."""
        return self.solve(means)[0]

    def solve(self, means: ArrayLike) -> tuple[Array, Array]:
        """The price for each mean utility in `means`, and whether Newton's method failed for it."""
        values = finite(means, "means")
        # A market that is calibrated on a small log sends the same few customers again and again.
        flat, places = np.unique(values, return_inverse=True)
        if self.solver == "maximiser":
            offsets, failed = self._maximise(flat), np.zeros(len(flat), bool)
        else:
            offsets, failed = self._newton(flat)
            if self.solver == "newton":
                offsets[failed] = self._maximise(flat[failed])
        prices = np.clip(flat + offsets, 0, self.price_max)
        return prices[places].reshape(values.shape), failed[places].reshape(values.shape)

    @property
    def tabulated_cdf(self) -> tuple[Array, Array]:
        """The offsets across the window, and the estimate of F at each."""
        return self._offsets, self._table[0].clip(0, 1)

    def _interpolate(self, z: Array) -> Array:
        position = (z / self.window + 1) * (GRID_POINTS - 1) / 2
        left = np.minimum(position.astype(int), GRID_POINTS - 2)
        share = position - left
        below, above = self._table.take(left, axis=1), self._table.take(left + 1, axis=1)
        return below * (1 - share) + above * share

    def _newton(self, means: Array) -> tuple[Array, Array]:
        """Equation (19): the root of phi(z) + v = z - (1 - F(z)) / F'(z) + v, as in Section 4.1."""
        # The paper's z(y) = 1 - 2 exp(y) / (1 + exp(y)) is -tanh(y / 2).
        y = np.zeros(len(means))
        failed = np.ones(len(means), bool)
        active = np.arange(len(means))
        with np.errstate(all="ignore"):
            for _ in range(NEWTON_STEPS):
                if len(active) == 0:
                    break
                tanh = np.tanh(y[active] / 2)
                z = -self.window * tanh
                cdf, density, bend = self._interpolate(z)
                error = z - (1 - cdf) / density + means[active]
                slope = 2 + (1 - cdf) * bend / density**2
                converged = np.abs(error) < NEWTON_TOLERANCE * self.price_max
                at_peak = (density > 0) & (slope > 0) & (cdf >= 0) & (cdf <= 1)
                failed[active[converged & at_peak]] = False
                step = error / (slope * self.window * (tanh**2 - 1) / 2)
                going = ~converged & np.isfinite(step)
                active = active[going]
                y[active] -= step[going]
        return -self.window * np.tanh(y / 2), failed

    def _maximise(self, means: Array) -> Array:
        """Equation (16): the offset z with the greatest (v + z)(1 - F(z)), for rising means v."""
        survival = 1 - self._table[0].clip(0, 1)
        offsets = np.empty(len(means))
        for start in range(0, len(means), BLOCK):
            block = means[start : start + BLOCK]
            hopeful = self._may_be_best(block[0], block[-1], survival)
            prices = block[:, None] + self._offsets[hopeful]
            revenue = prices * survival[hopeful]
            revenue[prices > self.price_max] = -np.inf
            offsets[start : start + BLOCK] = self._offsets[hopeful][revenue.argmax(axis=1)]
        return offsets

    def _may_be_best(self, lowest: float, highest: float, survival: Array) -> Array:
        """The offsets that can be best for a mean in this range. Revenue rises with the mean."""
        least, most = (lowest + self._offsets) * survival, (highest + self._offsets) * survival
        always_allowed = highest + self._offsets <= self.price_max
        return np.flatnonzero(most >= least[always_allowed].max(initial=-np.inf))
