"""The policy of Fan, Guo and Yu: Algorithm 1 with a linear mean."""

from pricelearn.paper.estimators.linear import LinearMean
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1


class LinearPolicy(KernelAlgorithm1):
    name = "linear"

    def _new_regressor(self, rows: int) -> LinearMean:
        return LinearMean()
