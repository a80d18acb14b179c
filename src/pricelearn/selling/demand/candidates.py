"""The models of the chance of a sale, behind one protocol. All fall with price."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.bending import BendingLogit
from pricelearn.selling.demand.logistic import Logistic, SplineLogistic
from pricelearn.selling.demand.sparse import SparseLogit
from pricelearn.selling.demand.structural import Structural
from pricelearn.selling.demand.trees import Trees


class DemandModel(Protocol):
    """A frozen dataclass of arrays and numbers, so that `core.record` can save it."""

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        """Fit it. `counts` says how many offers each row stands for."""

    def chances(self, X: Array, prices: Array) -> Array:
        """The chance of a sale at each of a rising row of prices for each customer."""


@dataclass(frozen=True)
class Constant:
    """The yardstick for the others, and the model of a log in which nearly everyone bought."""

    chance: float

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        return cls(float(np.average(sold, weights=counts)))

    def chances(self, X: Array, prices: Array) -> Array:
        return np.full(prices.shape, self.chance)


MODELS: dict[str, type[DemandModel]] = {
    "logistic": Logistic,
    "sparse": SparseLogit,
    "splines": SplineLogistic,
    "bending": BendingLogit,
    "demand": Structural,
    "trees": Trees,
    "constant": Constant,
}
