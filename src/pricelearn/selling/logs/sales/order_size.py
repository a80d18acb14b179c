"""How many units a customer takes, given that they buy."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.linear_model import PoissonRegressor

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.logistic import spline_terms
from pricelearn.selling.demand.scales import FeatureScale
from pricelearn.selling.logs.customers import Customers

# Prior standard deviations of the elasticity, of its change with price and with each feature.
ELASTICITY, CURVATURE, INTERACTION = 3.0, 1.0, 0.3
# The largest orders are cut to this quantile, so that no one order sets the elasticity.
LARGEST = 0.995


@dataclass(frozen=True)
class OrderSize:
    """A Poisson regression on the features and the log price, times a factor for each label."""

    scale: FeatureScale
    graded: Array
    label_factors: Array
    offset_range: Array
    feature_weights: Array
    price_weights: Array  # of the squared offset, the offset, and its product with each feature
    intercept: float

    @classmethod
    def of(
        cls, buyers: Customers, prices: Array, sizes: Array, orders: Array, label_count: int
    ) -> Self:
        """Each row stands for `orders` orders, whose mean size is in `sizes`."""
        X, offsets = buyers.with_usual_price(), buyers.offsets(prices)
        scale = FeatureScale.of(X)
        graded: Array = np.any((scale.low < X) & (scale.high > X), axis=0)
        typical = max(float(np.average(sizes, weights=orders)), 1e-9)
        label_factors = _label_factors(buyers.labels, sizes / typical, orders, label_count)
        expected = typical * label_factors[buyers.labels].prod(axis=1)
        ratios = sizes / expected
        ratios = np.minimum(ratios, np.quantile(ratios, LARGEST, method="higher")) + 1e-9
        own = spline_terms(scale(X), graded)
        by_price = [CURVATURE * offsets**2, offsets[:, None] * _slope_terms(scale(X))]
        weights = orders * expected / np.mean(orders * expected)
        # The prior counts for more where sizes are noisier.
        penalty = max(np.average((ratios - 1) ** 2, weights=weights), 1e-3) / len(ratios)
        regression = PoissonRegressor(alpha=penalty, solver="newton-cholesky")
        regression.fit(np.column_stack([own, *by_price]), ratios, weights)
        feature_weights, price_weights = np.split(regression.coef_, [own.shape[1]])
        offset_range = np.array([offsets.min(), offsets.max()])
        intercept = float(regression.intercept_ + np.log(typical))
        return cls(
            scale, graded, label_factors, offset_range, feature_weights, price_weights, intercept
        )

    def units(self, customers: Customers, prices: Array) -> Array:
        """At each of a row of prices for each customer."""
        Z, offsets = self.scale(customers.with_usual_price()), customers.offsets(prices)
        own = self.intercept + spline_terms(Z, self.graded) @ self.feature_weights
        slopes = _slope_terms(Z) @ self.price_weights[1:]
        # Beyond the logged prices the curve goes on straight.
        bends = CURVATURE * self.price_weights[0] * np.clip(offsets, *self.offset_range) ** 2
        logs = own[:, None] + slopes[:, None] * np.clip(offsets, -5, 5) + bends
        return np.exp(logs) * self.label_factors[customers.labels].prod(axis=1)[:, None]


def _slope_terms(Z: Array) -> Array:
    return np.column_stack([np.full(len(Z), ELASTICITY), INTERACTION * Z])


def _label_factors(labels: Array, ratios: Array, orders: Array, count: int) -> Array:
    """Each label's mean ratio, pulled towards 1 as if it had one more typical order."""
    factors = np.ones(count)
    for codes in labels.T:
        expected = orders * factors[labels].prod(axis=1)
        observed = np.bincount(codes, orders * ratios, count)
        factors *= (observed + 1) / (np.bincount(codes, expected, count) + 1)
    return factors
