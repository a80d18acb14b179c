"""Logistic regression on splines of each feature and of log price."""

import numpy as np
from pydantic import Field
from scipy.special import expit, ndtri

from pricelearn.comparison.rivals.refitted import RefittedPolicy, RefittedSettings
from pricelearn.core.arrays import Array
from pricelearn.core.sizes import MOST_PARTS
from pricelearn.selling.demand.newton import Outcomes, ridge_fit

SCORES = np.linspace(-3, 3, 61)
# Scaling log price up all but frees its coefficient of the penalty.
PRICE_SCALE = 10.0
# Among the prices that sold. A straight line cannot show a demand that is flat and then collapses.
PRICE_KNOTS = [0.1, 0.3, 0.5, 0.7, 0.9, 1]
# With more features than this that have splines, their products would swamp the fit.
MOST_PAIRED = 12
SETTLED = 1e-3


class LogisticSettings(RefittedSettings):
    warm_up: int = Field(50, ge=10)
    growth: float = Field(1.1, gt=1)
    jitter: float = Field(0.04, ge=0)
    wide: float = Field(0.05, ge=0)
    knots: int = Field(9, ge=0, le=MOST_PARTS)
    # The prior standard deviations, in log-odds, of each kind of term.
    slope: float = Field(10.0, gt=0)
    bend: float = Field(1.0, gt=0)
    price_bend: float = Field(1.0, ge=0)
    product: float = Field(0.3, ge=0)


class LogisticPolicy(RefittedPolicy):
    name = "logistic"
    settings: LogisticSettings
    candidates = 200

    def _fit(self, X: Array, log_prices: Array, sold: Array) -> None:
        self._scores = [_normal_scores(x) for x in X.T]
        self._curved = np.array([len(values) > 2 for values, _ in self._scores])
        self._knots = np.quantile(log_prices[sold == 1], PRICE_KNOTS)
        design = np.hstack([np.ones((len(X), 1)), self._terms(X), self._price_terms(log_prices)])
        ridge, start = np.ones(design.shape[1]), np.zeros(design.shape[1])
        ridge[0] = 0
        self._weights = ridge_fit(design, Outcomes.of(sold), ridge, start, SETTLED)[0]

    def _terms(self, X: Array) -> Array:
        s = self.settings
        Z = np.column_stack(
            [np.interp(x, *scores) for x, scores in zip(X.T, self._scores, strict=True)]
        )
        curved = Z[:, self._curved]
        # Linear splines, written so that the penalty falls on their bends.
        knots = ndtri(np.arange(1, s.knots + 1) / (s.knots + 1))
        columns = [s.slope * Z, *(s.bend * np.abs(curved - knot) for knot in knots)]
        if s.product and curved.shape[1] <= MOST_PAIRED:
            paired = Z if Z.shape[1] <= MOST_PAIRED else curved
            first, second = np.triu_indices(paired.shape[1], 1)
            columns.append(s.product * paired[:, first] * paired[:, second])
        return np.hstack(columns)

    def _price_terms(self, log_prices: Array) -> Array:
        bends = self.settings.price_bend * np.abs(log_prices[:, None] - self._knots)
        return np.column_stack([PRICE_SCALE * (log_prices - self._knots.mean()), bends])

    def _chances(self, X: Array, log_prices: Array) -> Array:
        terms = self._terms(X)
        intercept, weights, price_weights = np.split(self._weights, [1, 1 + terms.shape[1]])
        effects = np.minimum.accumulate(self._price_terms(log_prices) @ price_weights)
        return expit((intercept + terms @ weights)[:, None] + effects)


def _normal_scores(x: Array) -> tuple[Array, Array]:
    """Points of the map that makes a feature about normal. A two-valued one becomes 0 and 1."""
    values, counts = np.unique(x, return_counts=True)
    if len(values) <= 2:
        return values, np.arange(len(values), dtype=float)
    scores = ndtri((np.cumsum(counts) - counts / 2) / len(x))
    kept = np.unique(np.searchsorted(scores, SCORES).clip(max=len(values) - 1))
    return values[kept], scores[kept]
