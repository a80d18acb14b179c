"""A plain logistic regression on the features and the price, with Thompson sampling."""

import numpy as np
from pydantic import Field
from scipy.special import wrightomega

from pricelearn.core.arrays import Array, Rows, spread
from pricelearn.core.record import State
from pricelearn.core.settings import Settings
from pricelearn.selling.demand.newton import Outcomes, covariance_root, ridge_fit
from pricelearn.simulation.policy import Policy

# The prior standard deviation of the log-odds at the usual price.
HEIGHT = 3.0
SETTLED = 0.01


class ThompsonSettings(Settings):
    warm_up: int = Field(10, ge=2)
    growth: float = Field(1.05, gt=1)
    # Prior standard deviations, in log-odds: of a standardised feature's effect, and of the price's
    # over its whole range.
    slope: float = Field(1.0, gt=0)
    price_slope: float = Field(30.0, gt=0)
    # The posterior is narrowed by this factor before it is drawn from.
    narrowing: float = Field(0.25, ge=0)


class ThompsonPolicy(Policy):
    """Each customer gets the best price under their own draw from the Laplace posterior."""

    name = "logistic-thompson"
    settings: ThompsonSettings
    stored = ("fitted_rows", "centre", "spread", "weights", "root")

    def _start(self) -> None:
        size = self._width + 2
        self._log, self._fitted_rows = Rows(size), 0
        self._centre, self._spread = np.zeros(size - 1), np.ones(size - 1)
        # Of one, the standardised features, and the price as a share of the top one.
        self._weights, self._root = np.zeros(size), np.eye(size)

    def batch_size(self) -> int:
        """Outcomes change nothing until the next refit."""
        return max(1, self._next_fit() - len(self._log))

    def _next_fit(self) -> int:
        return max(self.settings.warm_up, int(np.ceil(self.settings.growth * self._fitted_rows)))

    def _price(self, X: Array) -> Array:
        if not self._fitted_rows:
            return self._uniform_prices(len(X))
        noise = self._rng.standard_normal((len(X), len(self._weights)))
        weights = self._weights + self.settings.narrowing * noise @ self._root.T
        at_zero = np.vecdot(self._design(X, np.zeros(len(X))), weights)
        fall = np.maximum(-weights[:, -1], 1e-9)
        # Where the revenue's derivative is zero.
        return np.asarray(self.price_max * np.minimum((1 + wrightomega(at_zero - 1)) / fall, 1))

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        self._log.append(np.column_stack([X, prices / self.price_max, sold]))
        if len(self._log) >= self._next_fit():
            self._fit(self._log.values)

    def _design(self, X: Array, shares: Array) -> Array:
        columns = (np.column_stack([X, shares]) - self._centre) / self._spread
        return np.column_stack([np.ones(len(X)), columns])

    def _fit(self, log: Array) -> None:
        X, shares, outcomes = log[:, :-2], log[:, -2], Outcomes.of(log[:, -1])
        self._centre, self._spread = log[:, :-1].mean(axis=0), np.append(spread(X), 1)
        design, settings = self._design(X, shares), self.settings
        ridge = np.array([HEIGHT, *[settings.slope] * X.shape[1], settings.price_slope]) ** -2.0
        self._weights, precision = ridge_fit(design, outcomes, ridge, self._weights, SETTLED)
        self._root, self._fitted_rows = covariance_root(precision), len(log)

    def _state(self) -> State:
        return super()._state() | {"log": self._log.values}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._log.append(state["log"])
