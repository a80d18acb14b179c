"""Algorithm 1 with a random forest for the mean."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.core.sizes import MOST_PARTS
from pricelearn.paper.estimators.price_map import Solver
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1, KernelSettings, Regressor
from pricelearn.paper.policies.schedule import Exponent


class ForestSettings(KernelSettings):
    first_episode: int = Field(12_800, ge=2)
    exploration_exponent: Exponent = 0.667
    exploration_factor: float | None = Field(1.0, gt=0)
    bandwidth_factor: float = Field(0.5, gt=0)
    solver: Solver = "maximiser"
    residuals: Literal["in_sample", "leave_one_out"] = "leave_one_out"
    trees: int = Field(50, ge=20, le=MOST_PARTS)
    leaf_factor: float = Field(2.0, gt=0)
    feature_share: float = Field(0.3, gt=0, le=1)


class ForestPolicy(KernelAlgorithm1):
    name = "forest"
    settings: ForestSettings
    implied_settings: ClassVar = {"bandwidth_factor": 1.0}

    def _new_regressor(self, rows: int) -> Regressor:
        from sklearn.ensemble import RandomForestRegressor

        return RandomForestRegressor(
            self.settings.trees,
            min_samples_leaf=max(1, round(self.settings.leaf_factor * rows**0.5)),
            max_features=self.settings.feature_share,
            oob_score=self.settings.residuals == "leave_one_out",
            random_state=self.seed % 2**32,
        )

    def _held_out_means(self, mean: Any, X: Array, responses: Array) -> Array:
        return mean.oob_prediction_
