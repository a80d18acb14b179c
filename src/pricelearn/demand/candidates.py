"""The models of the chance of a sale, behind one protocol. All fall with price."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.demand.history import MOST_ROWS
from pricelearn.demand.learner import Learner
from pricelearn.demand.logistic import Logistic, SplineLogistic
from pricelearn.demand.model import Demand
from pricelearn.demand.trees import Trees


class DemandModel(Protocol):
    """A frozen dataclass of arrays and numbers, so that `core.record` can save it."""

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        """Fit it. `counts` says how many offers each row stands for."""

    def chances(self, X: Array, prices: Array) -> Array:
        """The chance of a sale at each of a rising row of prices for each customer."""


@dataclass(frozen=True)
class Structural:
    """The adaptive policy's model, with no drift. It takes only rows of single offers."""

    demand: Demand

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        assert counts is None
        return cls.starting_from(None, X, prices, sold)

    @classmethod
    def starting_from(cls, start: Demand | None, X: Array, prices: Array, sold: Array) -> Self:
        learner = Learner(X.shape[1], ["drift"], np.random.default_rng(0))
        learner.demand = start
        learner.learn_at_once(X[:MOST_ROWS], prices[:MOST_ROWS], sold[:MOST_ROWS])
        assert learner.demand is not None
        return cls(learner.demand)

    def chances(self, X: Array, prices: Array) -> Array:
        return self.demand.chances(self.demand.belief(X), prices)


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
    "splines": SplineLogistic,
    "demand": Structural,
    "trees": Trees,
    "constant": Constant,
}
