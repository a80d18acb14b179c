"""Gaussian noise, as a curve for the price map."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtr

from pricelearn.core.arrays import Array


class GaussianCurve:
    def __init__(self, scale: float) -> None:
        self.scale = scale

    def derivatives(self, z: Array) -> Array:
        u = z / self.scale
        density = np.exp(-(u**2) / 2) / (self.scale * np.sqrt(2 * np.pi))
        return np.stack([ndtr(u), density, -u * density / self.scale])


def fit_gaussian(offsets: Array, sold: Array, price_max: float) -> GaussianCurve:
    """Centred noise, with its scale by maximum likelihood."""
    margins = (1 - 2 * sold) * offsets / price_max
    fit = minimize_scalar(
        lambda log_scale: -log_ndtr(margins / np.exp(log_scale)).sum(),
        bounds=(np.log(1e-3), np.log(10)),
        method="bounded",
    )
    return GaussianCurve(price_max * np.exp(fit.x))
