"""Logistic regressions that fall with price: rivals to the demand model on small or plain logs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from pricelearn.core.arrays import Array, spread
from pricelearn.selling.demand.cliff import find_cliff
from pricelearn.selling.demand.scales import FeatureScale

KNOTS, PRICE_KNOTS = np.linspace(-1.5, 1.5, 5), [0.15, 0.35, 0.5, 0.65, 0.85]
# Prior standard deviations, in log-odds, of a slope, a bend, a product and a cliff.
SLOPE, BEND, PRODUCT, CLIFF = 3.0, 0.25, 0.15, 2.0
# With more graded features than these, their products, and then their bends, would swamp the fit.
MOST_PAIRED, MOST_BENT = 10, 40


@dataclass(frozen=True)
class Logistic:
    """Linear in each feature, held to the range seen, and in price; or in their logarithms."""

    low: Array
    high: Array
    in_logs: bool
    weights: Array
    slope: float
    intercept: float

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        """`counts` says how many offers each row stands for."""

        def likelihood(model: Self) -> float:
            chances = model.chances(X, prices[:, None])[:, 0]
            return np.average(np.log(np.abs(1 - sold - chances) + 1e-9), weights=counts)

        both = (cls._of(X, prices, sold, counts, in_logs) for in_logs in (False, True))
        return max(both, key=likelihood)

    @classmethod
    def _of(cls, X: Array, prices: Array, sold: Array, counts: Array | None, in_logs: bool) -> Self:
        model = cls(X.min(axis=0), X.max(axis=0), in_logs, np.empty(0), 0, 0)
        columns = np.column_stack(model._terms(X, prices))
        centre, scales = columns.mean(axis=0), spread(columns) / SLOPE
        weights, intercept = _fitted((columns - centre) / scales, sold, counts)
        if weights[-1] > 0:
            scales[-1] = np.inf
            weights, intercept = _fitted((columns - centre) / scales, sold, counts)
        weights = weights / scales
        intercept -= float(weights @ centre)
        return replace(model, weights=weights[:-1], slope=float(weights[-1]), intercept=intercept)

    def chances(self, X: Array, prices: Array) -> Array:
        X, prices = self._terms(X, prices)
        return expit((self.intercept + X @ self.weights)[:, None] + self.slope * prices)

    def _terms(self, X: Array, prices: Array) -> tuple[Array, Array]:
        X = np.clip(X, self.low, self.high)
        if not self.in_logs:
            return X, prices
        return np.log(X, out=X, where=self.low > 0), np.log(np.maximum(prices, 1e-300))


@dataclass(frozen=True)
class SplineLogistic:
    """Linear splines of each feature and of log price, products of features, and any cliff."""

    scale: FeatureScale
    graded: Array
    weights: Array
    log_prices: Array
    effects: Array  # of those log prices, with the intercept

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        scale, logs = FeatureScale.of(X), np.log(prices)
        graded: Array = np.any((scale.low < X) & (scale.high > X), axis=0)
        knots, unit = np.unique(np.quantile(logs, PRICE_KNOTS)), logs.std() + 1e-6

        def price_terms(at: Array) -> Array:
            bends = BEND * np.abs(at[:, None] - knots)
            smooth = np.column_stack([3 * SLOPE * (at - logs.mean()), bends]) / unit
            return np.column_stack([smooth, np.interp(at, cliff, [0, CLIFF])]) if cliff else smooth

        cliff = None
        design = np.hstack([spline_terms(scale(X), graded), price_terms(logs)])
        own_terms = design.shape[1] - len(knots) - 1
        weights, intercept = _fitted(design, sold, counts)
        chances, offers = expit(intercept + design @ weights), 1 if counts is None else counts
        residuals, information = offers * (sold - chances), offers * chances * (1 - chances)
        if cliff := find_cliff(logs, design, residuals, information):
            design = np.hstack([design[:, :own_terms], price_terms(logs)])
            weights, intercept = _fitted(design, sold, counts)
        own, price_weights = np.split(weights, [own_terms])
        # The curve is held monotone where the prices are, and goes on straight beyond them.
        places = np.unique([logs.min(), *knots, *(cliff or []), logs.max()])
        effects = isotonic_regression(price_terms(places) @ price_weights, increasing=False).x
        slopes = np.diff(effects) / np.diff(places) if len(places) > 1 else np.zeros(1)
        places = np.concatenate([[places[0] - 20], places, [places[-1] + 20]])
        ends = effects[0] - 20 * slopes[0], effects[-1] + 20 * slopes[-1]
        return cls(scale, graded, own, places, intercept + np.array([ends[0], *effects, ends[1]]))

    @property
    def has_cliff(self) -> bool:
        """Without one, the curve has only its knots, the two ends and a point beyond each."""
        return len(self.log_prices) > len(PRICE_KNOTS) + 4

    def chances(self, X: Array, prices: Array) -> Array:
        own = spline_terms(self.scale(X), self.graded) @ self.weights
        effects = np.interp(np.log(np.maximum(prices, 1e-300)), self.log_prices, self.effects)
        return expit(own[:, None] + effects)


def spline_terms(Z: Array, graded: Array) -> Array:
    """Slopes, bends and products, each scaled so that its weight has a standard normal prior."""
    columns, curved = [SLOPE * Z], Z[:, graded]
    if curved.shape[1] <= MOST_BENT:
        columns += [BEND * np.abs(curved - knot) for knot in KNOTS]
    paired = Z if Z.shape[1] <= MOST_PAIRED else curved
    if paired.shape[1] <= MOST_PAIRED:
        first, second = np.triu_indices(paired.shape[1], 1)
        columns.append(PRODUCT * paired[:, first] * paired[:, second])
    return np.hstack(columns)


def _fitted(columns: Array, sold: Array, counts: Array | None) -> tuple[Array, float]:
    model = LogisticRegression(solver="newton-cholesky").fit(columns, sold, counts)
    return model.coef_[0], float(model.intercept_[0])
