"""A learner that is handed the market's parametric family, and must find only its parameters.

It fits the mean's coefficients and the noise's scale by maximum likelihood on all outcomes,
and prices greedily with a shrinking random shift.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from pricelearn.core.arrays import Array, Rows
from pricelearn.simulation.customers import Customers

FIRST_FIT, REFIT_GROWTH = 30, 1.2
# In units of the noise's standard deviation.
GRID, STEP = np.linspace(-10, 10, 1001, retstep=True)
OFFSETS = np.linspace(-5, 5, 251)
# The size of the random shift after n outcomes is this many standard deviations times n^(-1/4).
DITHER = 0.5
# The penalty on coefficients, which are measured in standard deviations of the noise.
RIDGE = 0.005


class TrueFormLearner:
    def __init__(self, customers: Customers, seed: int) -> None:
        market = customers.market
        self._form, self._top = market.form, market.price_max
        self._rng = np.random.default_rng(seed)
        z = np.linspace(-2 * self._top, 2 * self._top, 20_001)
        mass = -np.gradient(self._form.noise.sf(z))
        self._shape = self._form.noise.sf(GRID * np.sqrt(mass @ z**2 - (mass @ z) ** 2))
        self._log = Rows(market.n_features + 2)
        self._fitted_rows = 0

    def batch_size(self) -> int:
        return max(FIRST_FIT, int(REFIT_GROWTH * self._fitted_rows)) - self._fitted_rows

    def price(self, X: Array) -> Array:
        if not self._fitted_rows:
            return self._rng.uniform(0, self._top, len(X))
        means = self._design(X) @ self._mean
        scales = self._scale * self._form.spread(X)
        # Tabulated by mean over scale, on which alone the best offset depends.
        ratios = np.linspace((means / scales).min(), (means / scales).max(), 400)
        revenue = (ratios[:, None] + OFFSETS) * np.interp(OFFSETS, GRID, self._curve)
        offsets = np.interp(means / scales, ratios, OFFSETS[revenue.argmax(axis=1)])
        offsets += DITHER * self._fitted_rows**-0.25 * self._rng.standard_normal(len(X))
        return self._top * np.clip(means + scales * offsets, 0, 1)

    def update(self, X: Array, prices: Array, sold: Array) -> None:
        self._log.append(np.column_stack([X, prices / self._top, sold]))
        if len(self._log) >= self._fitted_rows + self.batch_size():
            log = self._log.values
            self._fit(log[:, :-2], log[:, -2], log[:, -1])

    def _design(self, X: Array) -> Array:
        return np.column_stack([np.ones(len(X)), self._form.terms(X) - self._centre])

    def _fit(self, X: Array, prices: Array, sold: Array) -> None:
        self._centre = self._form.terms(X).mean(axis=0)
        design, spread = self._design(X), self._form.spread(X)
        n, size = design.shape
        # z = columns @ (1, coefficients) / scale is linear in what is fitted.
        columns = np.column_stack([prices, -design]) / spread[:, None]
        precision = np.diag([1e-3, 1e-3] + [RIDGE] * (size - 1))
        whitening = np.linalg.inv(np.linalg.cholesky(columns.T @ columns + precision)).T
        columns, precision = columns @ whitening, whitening.T @ precision @ whitening
        # The fitted means are still off by about sqrt(size / n), which blurs the noise.
        blur = np.exp(-((GRID / (2 * np.sqrt(size / n))) ** 2) / 2)
        padded = np.pad(self._shape, len(GRID) // 2, "edge")
        self._curve = np.convolve(padded, blur / blur.sum(), "valid")
        logistic = expit(-np.pi / np.sqrt(3) * GRID)

        def objective(
            point: Array, loss: Callable[[Array], tuple[float, Array]]
        ) -> tuple[float, Array]:
            value, slopes = loss(columns @ point)
            return float(
                value + point @ precision @ point / 2
            ), slopes @ columns + precision @ point

        point = np.zeros(size + 1)
        # A logistic fit finds the basin; a trace of it keeps every outcome possible afterwards.
        for share in (1.0, min(0.5, 3 * size / n)):
            loss = _log_loss(share * logistic + (1 - share) * self._curve, sold)
            point = minimize(objective, point, (loss,), "L-BFGS-B", jac=True, tol=1e-8).x
        fitted = whitening @ point
        self._scale = 1 / max(fitted[0], 1)
        self._mean, self._fitted_rows = self._scale * fitted[1:], n


def _log_loss(survival: Array, sold: Array) -> Callable[[Array], tuple[float, Array]]:
    """The loss and its slopes at given offsets; beyond the grid it goes on straight."""
    losses = -np.log(np.clip([1 - survival, survival], 1e-14, 1))
    rises, rows = np.diff(losses), sold.astype(int)

    def loss(z: Array) -> tuple[float, Array]:
        position = (z - GRID[0]) / STEP
        cell = np.clip(position, 0, len(GRID) - 2).astype(int)
        rise = rises[rows, cell]
        return (losses[rows, cell] + (position - cell) * rise).sum(), rise / STEP

    return loss
