"""This project's own policy for the separable demand a(x) + b(p) of Bu, Simchi-Levi and Wang.

a is linear within each bin of contexts and b is piecewise linear. Both are fitted by ridge
regression on all outcomes, and a falling share of customers gets a uniform price.
"""

import numpy as np
from pydantic import Field
from scipy import sparse
from scipy.sparse.linalg import lsqr

from pricelearn.comparison.rivals.unit_cube import UnitCubePolicy
from pricelearn.core.arrays import Array, Rows
from pricelearn.core.record import State
from pricelearn.core.settings import Settings

KNOTS = np.linspace(0, 1, 9)
PRICES = np.linspace(0, 1, 129)
MOST_BINS = 1024
FIRST_FIT, REFIT_GROWTH = 100, 1.3


class SeparableSettings(Settings):
    bin_factor: float = Field(1.2, gt=0)
    experiment_factor: float = Field(0.01, gt=0)
    ridge: float = Field(1.0, gt=0)


class SeparablePolicy(UnitCubePolicy):
    name = "separable"
    settings: SeparableSettings
    stored = ("fitted_rows", "bins_per_axis", "planes", "price_effect")

    def _start(self) -> None:
        super()._start()
        self._log = Rows(self._width + 2)
        self._fitted_rows, self._bins_per_axis = 0, 1
        self._planes = self._price_effect = np.empty(0)

    def _local_terms(self, U: Array) -> tuple[Array, Array]:
        """Each row's bin, and a constant with its coordinates inside that bin."""
        scaled = U * self._bins_per_axis
        bins = scaled.astype(int) @ self._bins_per_axis ** np.arange(self._width)
        return bins, np.column_stack([np.ones(len(U)), 2 * (scaled % 1) - 1])

    def _unit_prices(self, U: Array) -> Array:
        coin, uniform = self._rng.random((len(U), 2)).T
        if not self._fitted_rows:
            return uniform
        bins, terms = self._local_terms(U)
        demand = np.vecdot(terms, self._planes[bins])[:, None] + self._price_effect
        greedy = PRICES[(PRICES * demand.clip(0, 1)).argmax(axis=1)]
        share = self.settings.experiment_factor * len(self._log) ** (-1 / 3)
        return np.where(coin < share, uniform, greedy)

    def _learn(self, U: Array, prices: Array, sold: Array) -> None:
        self._log.append(np.column_stack([U, prices, sold]))
        if len(self._log) >= max(FIRST_FIT, REFIT_GROWTH * self._fitted_rows):
            self._fit(self._log.values)

    def _fit(self, log: Array) -> None:
        n, d = len(log), self._width
        wanted = round(self.settings.bin_factor * n ** (1 / (d + 4)))
        self._bins_per_axis = max(1, min(wanted, int(MOST_BINS ** (1 / d))))
        bins, terms = self._local_terms(log[:, :-2])
        columns = (d + 1) * bins[:, None] + np.arange(d + 1)
        local = sparse.csr_array(
            (terms.ravel(), columns.ravel(), (d + 1) * np.arange(n + 1)),
            shape=(n, (d + 1) * self._bins_per_axis**d),
        )
        hats = np.column_stack([np.interp(log[:, -2], KNOTS, unit) for unit in np.eye(len(KNOTS))])
        # Scaling b's columns up all but frees them of the penalty.
        design = sparse.hstack([sparse.csr_array(5 * hats), local], "csr")
        solution = lsqr(design, log[:, -1], damp=self.settings.ridge**0.5, atol=1e-5, btol=1e-5)[0]
        self._price_effect = np.interp(PRICES, KNOTS, 5 * solution[: len(KNOTS)])
        self._planes = solution[len(KNOTS) :].reshape(-1, d + 1)
        self._fitted_rows = n

    def _state(self) -> State:
        return super()._state() | {"log": self._log.values}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._log.append(state["log"])
