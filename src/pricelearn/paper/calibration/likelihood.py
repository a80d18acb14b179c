"""Maximum likelihood for every cluster's coefficients and the noise width that they share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from pricelearn.core.arrays import Array
from pricelearn.paper.calibration.sample import Sample, usual_range
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.noise import BoundedNoise

# A fitted half-width stays within these multiples of the range of prices.
WIDTH_LIMITS = (1e-3, 20.0)
# Parameters are scaled to about one standard error, so this gradient is a small part of one.
CONVERGED_BELOW = 0.05

# Margins, in half-widths -> negative log-likelihood, and its derivative in each margin.
Loss = Callable[[Array], tuple[float, Array]]


class Fit(NamedTuple):
    coefficients: Array
    half_width: float
    converged: Array


class _Cluster:
    """One cluster in coordinates where the likelihood is about equally curved every way."""

    def __init__(self, sample: Sample, penalties: Array) -> None:
        design, prices, sold = sample
        values, vectors = np.linalg.eigh(design.T @ design + np.diag(penalties + 1e-9))
        self.whitening = vectors / np.sqrt(np.maximum(values, 1e-9))
        self.price_fit = self.whitening @ (self.whitening.T @ (design.T @ prices))
        self.signs = 2 * sold - 1
        self.design = design @ self.whitening
        self.prices = prices - design @ self.price_fit
        self.penalties = penalties

    def coefficients(self, slope: float, free: Array) -> Array:
        """In half-widths: the offset is slope * price - design @ coefficients."""
        return slope * self.price_fit + self.whitening @ free

    def objective(self, slope: float, free: Array, loss: Loss) -> tuple[float, float, Array]:
        value, change = loss(self.signs * (slope * self.prices - self.design @ free))
        change *= self.signs
        coefficients = self.coefficients(slope, free)
        pull = self.penalties * coefficients
        return (
            value + pull @ coefficients / 2,
            change @ self.prices + pull @ self.price_fit,
            pull @ self.whitening - change @ self.design,
        )


def maximise_likelihood(
    samples: list[Sample], penalised: Array, settings: CalibrationSettings
) -> Fit:
    """Each sample holds one cluster's design matrix in place of X."""
    clusters = [_Cluster(sample, settings.ridge * penalised) for sample in samples]
    spread = np.ptp(usual_range(np.concatenate([sample.prices for sample in samples]))) or 1.0
    unit = 1 / max(np.sqrt(sum(c.prices @ c.prices for c in clusters)), 1e-3 * spread)
    if settings.noise_half_width == "fit":
        slopes = [1 / (spread * limit) for limit in WIDTH_LIMITS[::-1]]
    else:
        slopes = [1 / settings.noise_half_width] * 2

    def objective(point: Array, loss: Loss) -> tuple[float, Array]:
        free = point[1:].reshape(len(clusters), -1)
        parts = [c.objective(point[0] * unit, f, loss) for c, f in zip(clusters, free, strict=True)]
        values, by_slope, by_free = zip(*parts, strict=True)
        return sum(values), np.concatenate([[unit * sum(by_slope)], *by_free])

    point = np.zeros(1 + len(clusters) * len(penalised))
    point[0] = slopes[0] / unit
    bounds = [(slopes[0] / unit, slopes[1] / unit)] + [(None, None)] * (len(point) - 1)
    noise = BoundedNoise(1.0, settings.noise_power)
    # Bounded noise has no gradient outside its support, so a concave logistic fit goes first.
    for loss, tolerance in [(_logistic_loss(noise), 0.1), (_bounded_loss(noise, settings), 1e-3)]:
        options = {"gtol": tolerance, "ftol": 1e-15, "maxiter": 2000, "maxcor": 30}
        result = minimize(
            objective, point, (loss,), "L-BFGS-B", jac=True, bounds=bounds, options=options
        )
        point = result.x
    slope, free = point[0] * unit, point[1:].reshape(len(clusters), -1)
    coefficients = [c.coefficients(slope, f) / slope for c, f in zip(clusters, free, strict=True)]
    gradients = np.abs(result.jac[1:]).reshape(free.shape).max(axis=1)
    return Fit(np.array(coefficients), float(1 / slope), gradients < CONVERGED_BELOW)


def floored(chance: Array, floor: float) -> Array:
    return floor + (1 - 2 * floor) * chance


def _logistic_loss(noise: BoundedNoise) -> Loss:
    steepness = np.pi / np.sqrt(3) / noise.std()

    def loss(margins: Array) -> tuple[float, Array]:
        scaled = steepness * margins
        # Written so that one exponential serves both, and cannot overflow.
        odds = np.exp(-np.abs(scaled))
        value = (np.maximum(scaled, 0) + np.log1p(odds)).sum()
        return value, steepness * np.where(scaled > 0, 1, odds) / (1 + odds)

    return loss


def _bounded_loss(noise: BoundedNoise, settings: CalibrationSettings) -> Loss:
    floor = settings.probability_floor

    def loss(margins: Array) -> tuple[float, Array]:
        chance = floored(noise.sf(margins), floor)
        return -np.log(chance).sum(), (1 - 2 * floor) * noise.pdf(margins) / chance

    return loss
