"""The price that a customer with given features was usually quoted."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import Ridge

from pricelearn.core.arrays import Array
from pricelearn.core.forest import Forest
from pricelearn.selling.demand.scales import FeatureScale

FEWEST_TO_REGRESS = 60


@dataclass(frozen=True)
class Centre:
    """The usual log price: linear in the features and their logarithms, plus boosted trees."""

    scale: FeatureScale
    weights: Array
    trees: Forest

    @classmethod
    def of(cls, X: Array, logs: Array) -> Self:
        scale = FeatureScale.of(X)
        terms = _terms(scale, X)
        weights, trees = np.zeros(terms.shape[1]), Forest.constant(float(np.median(logs)))
        if len(X) < FEWEST_TO_REGRESS or not np.ptp(logs):
            return cls(scale, weights, trees)
        train, Z = np.arange(len(X)) % 4 > 0, terms[:, : X.shape[1]]
        # Clipping the residuals keeps a mistyped price from pulling the fit.
        rough = Ridge(0.1).fit(terms, _clipped(logs)).predict(terms)
        logs = rough + _clipped(logs - rough)
        trial = Ridge(0.1).fit(terms[train], logs[train])
        if _helps(logs[~train], trial.predict(terms[~train])):
            weights = Ridge(0.1).fit(terms, logs).coef_
        rest = logs - terms @ weights
        boosting = HistGradientBoostingRegressor(
            learning_rate=0.2, max_iter=80, min_samples_leaf=20, early_stopping=True, random_state=0
        )
        trees = Forest.of_boosting(boosting.fit(Z[train], rest[train]))
        if not _helps(rest[~train], trees(Z[~train])):
            trees = Forest.constant(float(rest.mean()))
        return cls(scale, weights, trees)

    def __call__(self, X: Array) -> Array:
        """The standardised features, and last the usual log price."""
        terms = _terms(self.scale, X)
        Z = terms[:, : X.shape[1]]
        return np.column_stack([Z, terms @ self.weights + self.trees(Z)])


def _terms(scale: FeatureScale, X: Array) -> Array:
    positive = scale.low > 0
    logs = np.log(np.clip(X, scale.low, scale.high)[:, positive] / scale.high[positive])
    return np.hstack([scale(X), logs])


def _clipped(values: Array) -> Array:
    low, high = np.quantile(values, [0.02, 0.98])
    return np.clip(values, low - (high - low) / 4, high + (high - low) / 4)


def _helps(values: Array, guesses: Array) -> bool:
    """Whether held-out guesses beat a constant by two standard errors."""
    gains = (values - values.mean()) ** 2 - (values - guesses) ** 2
    return bool(gains.mean() > 2 * gains.std() / len(gains) ** 0.5)
