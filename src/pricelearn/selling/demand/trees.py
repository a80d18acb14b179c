"""Boosted trees that fall with price: a rival to the demand model that assumes no form."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit
from sklearn.ensemble import HistGradientBoostingClassifier

from pricelearn.core.arrays import Array
from pricelearn.core.forest import Forest

# With fewer of either outcome, too few rows could be set aside to tell when to stop.
FEWEST_TO_STOP_EARLY = 100
SMALL_LOG = 20_000


@dataclass(frozen=True)
class Trees:
    forest: Forest

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        stops = bool(min(sold.sum(), (1 - sold).sum()) >= FEWEST_TO_STOP_EARLY)
        iterations = 250 if stops else 30
        if counts is not None:
            # Setting rows aside would part a row's sales from its refusals.
            stops, iterations = False, 80
        model = HistGradientBoostingClassifier(
            learning_rate=0.1 if len(X) < SMALL_LOG else 0.15,
            max_iter=iterations,
            max_leaf_nodes=12 if len(X) < SMALL_LOG else 31,
            min_samples_leaf=int(np.clip(len(X) // 20, 5, 20)),
            l2_regularization=1,
            monotonic_cst=[0] * X.shape[1] + [-1],
            early_stopping=stops,
            random_state=0,
        )
        return cls(Forest.of_boosting(model.fit(np.column_stack([X, prices]), sold, counts)))

    def chances(self, X: Array, prices: Array) -> Array:
        """The chance of a sale at each of a rising row of prices for each customer."""
        return expit(self.forest.along(X, prices))
