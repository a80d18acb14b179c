"""Algorithm 1 with distributional nearest neighbours for the mean."""

from pydantic import Field

from pricelearn.paper.estimators.dnn import NeighborMean
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1, KernelSettings


class DNNSettings(KernelSettings):
    scale_factor: float = Field(1.0, gt=0)
    standardise: bool = False


class DNNPolicy(KernelAlgorithm1):
    name = "dnn"
    settings: DNNSettings

    def _new_regressor(self, rows: int) -> NeighborMean:
        s = self.settings
        return NeighborMean(
            1, s.scale_factor, cross_validate=s.cross_validate, standardise=s.standardise
        )
