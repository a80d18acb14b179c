"""RMLP-2 as the paper describes it: Algorithm 1's phases, a linear mean and Gaussian noise."""

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.gaussian_curve import GaussianCurve, fit_gaussian
from pricelearn.paper.estimators.linear import LinearMean
from pricelearn.paper.policies.algorithm1 import Algorithm1


class RMLP2Policy(Algorithm1):
    name = "rmlp2"

    def _new_regressor(self, rows: int) -> LinearMean:
        return LinearMean()

    def fit_curve(self, offsets: Array, sold: Array) -> GaussianCurve:
        return fit_gaussian(offsets, sold, self.price_max)
