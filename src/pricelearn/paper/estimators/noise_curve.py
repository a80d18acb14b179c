"""The Nadaraya-Watson estimate of the noise distribution (Section 2.2 of the paper).

With offsets u_t = p_t - mu(x_t), outcomes y_t, a kernel K and a bandwidth b:

    (12)  a(z) = sum of K((u_t - z) / b) y_t / (n b),  xi(z) = sum of K((u_t - z) / b) / (n b)
    (13)  F(z) = 1 - a(z) / xi(z)
    (20)  F'(z) = -(a'(z) xi(z) - a(z) xi'(z)) / xi(z)^2
"""

from typing import Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array, as_outcomes, finite
from pricelearn.core.errors import InputError

_TRIWEIGHT = Polynomial([1, 0, -1]) ** 3
KERNELS = {
    2: 35 / 32 * _TRIWEIGHT,
    4: 945 / 512 * Polynomial([1, 0, -11 / 3]) * _TRIWEIGHT,
    6: 10395 / 4096 * Polynomial([1, 0, -26 / 3, 0, 13]) * _TRIWEIGHT,
}
# A window with less kernel weight than this counts as empty.
EMPTY = 1e-8
BLOCK = 32_768


class NadarayaWatson:
    """Estimates F(z) = 1 - E[sold | price - mean utility = z].

    The estimate is clipped to [0, 1]. Where the kernel window holds no positive weight it
    joins the outcomes on either side, is 0 below all offsets and 1 above, and has density 0.

    Parameters
    ----------
    bandwidth : float
        The kernel's half-width, in price units.
    order : {2, 4, 6}
        The kernel's order; 4 is the paper's (1 - 11z^2/3)(1 - z^2)^3.
    cut : float
        The kernel is zero beyond this share of the bandwidth; the paper prints 0.5.

    Examples
    --------
    >>> curve = pl.NadarayaWatson(bandwidth=2).fit([-1, 1], sold=[1, 0])
    >>> curve.cdf([-1, 0, 1]).round(2)
    array([0. , 0.5, 1. ])
    """

    def __init__(self, bandwidth: float, order: int = 4, cut: float = 1.0) -> None:
        if not 0 < bandwidth < np.inf:
            raise InputError(f"bandwidth must be positive, not {bandwidth}")
        if order not in KERNELS:
            raise InputError(f"order must be 2, 4 or 6, not {order}")
        if not 0 < cut <= 1:
            raise InputError(f"cut must lie in (0, 1], not {cut}")
        self.bandwidth, self.order, self.cut = bandwidth, order, cut

    def fit(self, offsets: ArrayLike, sold: ArrayLike) -> Self:
        """Store the sample, and return the curve itself.

        Parameters
        ----------
        offsets : array of shape (n,)
            The prices less the estimated mean utilities.
        sold : array of shape (n,)
            1 for a sale and 0 for a refusal.
        """
        values = finite(offsets, "offsets")
        if values.ndim != 1 or len(values) == 0:
            raise InputError(f"offsets must be a non-empty vector, not of shape {values.shape}")
        order = np.argsort(values, kind="stable")
        self._offsets, self._refused = values[order], 1 - as_outcomes(sold, len(values))[order]
        self._counted = np.column_stack([self._refused, np.ones(len(values))])
        return self

    def cdf(self, z: ArrayLike) -> Array:
        """The estimate of F at each offset in `z`."""
        return self.derivatives(z)[0].clip(0, 1)

    def density(self, z: ArrayLike) -> Array:
        """The estimate of F' at each offset in `z`. It can be negative."""
        cdf, density, _ = self.derivatives(z)
        return density * ((cdf >= 0) & (cdf <= 1))

    def derivatives(self, z: ArrayLike) -> Array:
        """F, F' and F'' at `z` before clipping, stacked along a new first axis."""
        points = finite(z, "z")
        flat = points.ravel()
        step = max(1, BLOCK // len(self._offsets))
        sums = np.empty((3, len(flat), 2))
        polynomials = self._polynomials()
        for start in range(0, len(flat), step):
            points_here = flat[start : start + step]
            sums[:, start : start + step] = self._kernel_sums(points_here, polynomials)
        refused, total = sums[..., 0], sums[..., 1]
        empty = total[0] < EMPTY
        weight = np.where(empty, 1.0, total[0])
        # Equation (13), F = 1 - a / xi, and (20), F' = -(a' xi - a xi') / xi^2.
        cdf = refused[0] / weight
        density = (refused[1] - cdf * total[1]) / weight
        bend = (refused[2] - 2 * density * total[1] - cdf * total[2]) / weight
        bridged = np.interp(flat, self._offsets, self._refused, left=0, right=1)
        cdf = np.where(empty, bridged, cdf)
        return np.stack([cdf, density * ~empty, bend * ~empty]).reshape(3, *points.shape)

    def _kernel_sums(self, z: Array, polynomials: list[Array]) -> Array:
        """Kernel-weighted counts of refusals and of all offers, and two derivatives in z.

        In equation (12) they are n b (xi - a) and n b xi.
        """
        reach = self.bandwidth * 1.001
        near = slice(*np.searchsorted(self._offsets, [z.min() - reach, z.max() + reach]))
        u = (z[:, None] - self._offsets[near]) / self.bandwidth
        inside = np.abs(u) <= self.cut
        u *= inside
        counted = self._counted[near]
        # The kernel is a polynomial, so its sums follow from the sums of powers of u.
        power = inside.astype(float)
        moments = np.empty((len(polynomials[0]), len(z), 2))
        for degree, moment in enumerate(moments):
            if degree:
                power *= u
            np.matmul(power, counted, out=moment)
        by_degree = moments.reshape(len(moments), -1)
        sums = [np.dot(own[None], by_degree[: len(own)]) for own in polynomials]
        return np.reshape(sums, (3, len(z), 2))

    def _polynomials(self) -> list[Array]:
        """The coefficients of the kernel, and of its first two derivatives in z."""
        found = [KERNELS[self.order].coef.astype(float)]
        for _ in range(2):
            found.append(found[-1][1:] * np.arange(1, len(found[-1])) / self.bandwidth)
        return found
