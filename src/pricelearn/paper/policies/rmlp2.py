"""RMLP-2 as the paper describes it: Algorithm 1's phases, a linear mean and Gaussian noise."""

from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.gaussian_curve import GaussianCurve, fit_gaussian
from pricelearn.paper.estimators.linear import LinearMean
from pricelearn.paper.policies.algorithm1 import Algorithm1
from pricelearn.paper.policies.schedule import Schedule


class RMLP2Settings(Schedule):
    # The noise's standard deviation. It is fitted if it is None; Fan, Guo and Yu's code has 1.
    noise_scale: float | None = Field(None, gt=0)


class RMLP2Policy(Algorithm1):
    name = "rmlp2"
    settings: RMLP2Settings

    def _new_regressor(self, rows: int) -> LinearMean:
        return LinearMean()

    def fit_curve(self, offsets: Array, sold: Array) -> GaussianCurve:
        if self.settings.noise_scale:
            return GaussianCurve(self.settings.noise_scale)
        return fit_gaussian(offsets, sold, self.price_max)
