"""Least squares with an intercept, free of scikit-learn's import time."""

from typing import Self

import numpy as np

from pricelearn.core.arrays import Array


class LinearMean:
    def fit(self, X: Array, y: Array) -> Self:
        self.centre, self.y = X.mean(axis=0), y
        self.centred = X - self.centre
        self.inverse = np.linalg.pinv(self.centred)
        self.slopes = self.inverse @ (y - y.mean())
        self.level = y.mean()
        return self

    def predict(self, X: Array) -> Array:
        return self.level + np.vecdot(X - self.centre, self.slopes)

    def leave_one_out(self) -> Array:
        """The fit at each training row from all the other rows, by the leverage formula."""
        leverage = 1 / len(self.y) + np.vecdot(self.centred, self.inverse.T)
        residuals = self.y - self.level - self.centred @ self.slopes
        return self.y - residuals / np.maximum(1 - leverage, 1e-8)
