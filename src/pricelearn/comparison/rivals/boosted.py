"""Boosted trees on the features and log price, constrained to fall with price."""

import numpy as np
from pydantic import Field
from scipy.special import expit

from pricelearn.comparison.rivals.refitted import RefittedPolicy, RefittedSettings
from pricelearn.core.arrays import Array
from pricelearn.core.forest import Forest
from pricelearn.core.sizes import MOST_PARTS


class BoostedSettings(RefittedSettings):
    trees: int = Field(60, ge=1, le=MOST_PARTS)
    leaves: int = Field(12, ge=2, le=MOST_PARTS)
    learning_rate: float = Field(0.3, gt=0, le=1)
    # A leaf holds at least this times n^(1/2) outcomes.
    leaf_factor: float = Field(0.5, gt=0)
    ridge: float = Field(1.0, ge=0)


class BoostedPolicy(RefittedPolicy):
    name = "boosted"
    settings: BoostedSettings
    candidates = 32

    def _fit(self, X: Array, log_prices: Array, sold: Array) -> None:
        # Here, since planning imports every policy to check its settings.
        from sklearn.ensemble import HistGradientBoostingClassifier

        s = self.settings
        model = HistGradientBoostingClassifier(
            learning_rate=s.learning_rate,
            max_iter=s.trees,
            max_leaf_nodes=s.leaves,
            min_samples_leaf=max(1, round(s.leaf_factor * len(X) ** 0.5)),
            l2_regularization=s.ridge,
            monotonic_cst=[0] * self._width + [-1],
            early_stopping=False,
            random_state=0,
        )
        self._forest = Forest.of_boosting(model.fit(np.column_stack([X, log_prices]), sold))

    def _chances(self, X: Array, log_prices: Array) -> Array:
        return expit(self._forest.along(X, np.tile(log_prices, (len(X), 1))))
