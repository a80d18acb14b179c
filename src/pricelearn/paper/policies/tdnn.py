"""Algorithm 1 with two-scale distributional nearest neighbours for the mean."""

from pydantic import Field

from pricelearn.paper.estimators.dnn import NeighborMean
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1
from pricelearn.paper.policies.dnn import DNNSettings


class TDNNSettings(DNNSettings):
    scale_ratio: float = Field(2.0, gt=1)


class TDNNPolicy(KernelAlgorithm1):
    name = "tdnn"
    settings: TDNNSettings

    def _new_regressor(self, rows: int) -> NeighborMean:
        s = self.settings
        return NeighborMean(2, s.scale_factor, s.scale_ratio, s.cross_validate, s.standardise)
