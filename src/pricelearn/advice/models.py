"""The candidate models of demand, and the choice among them by held-out loss."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from threadpoolctl import threadpool_limits

from pricelearn.advice.log import Log
from pricelearn.core.arrays import Array
from pricelearn.demand.history import MOST_ROWS
from pricelearn.demand.learner import Learner
from pricelearn.demand.logistic import Logistic, SplineLogistic
from pricelearn.demand.model import Demand
from pricelearn.demand.trees import Trees

# A model is fitted to a random sample of at most so many rows, and rows times columns.
MOST_FITTED_ROWS, MOST_FITTED_CELLS = 200_000, 8_000_000
SMALL_LOG, ENOUGH_HELD_OUT = 2000, 10_000
# Steps make for erratic best prices, so trees must win by a standard error, or by this much.
TREES_MARGIN = 0.005
SURE = 1e-4
BLOCK = 20_000


class Model(Protocol):
    def chances(self, X: Array, prices: Array) -> Array:
        """The chance of a sale at each of a rising row of prices for each customer."""


@dataclass(frozen=True)
class Structural:
    """The adaptive policy's model, with no drift."""

    demand: Demand

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array) -> Self:
        learner = Learner(X.shape[1], ["drift"], np.random.default_rng(0))
        learner.learn_at_once(X[:MOST_ROWS], prices[:MOST_ROWS], sold[:MOST_ROWS])
        assert learner.demand is not None
        return cls(learner.demand)

    def chances(self, X: Array, prices: Array) -> Array:
        return self.demand.chances(self.demand.belief(X), prices)


MODELS: dict[str, Any] = {
    "logistic": Logistic,
    "splines": SplineLogistic,
    "demand": Structural,
    "trees": Trees,
}


def blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, count, BLOCK))


def chances_at(model: Model, X: Array, prices: Array) -> Array:
    """At one price for each customer."""
    chances = np.empty(len(X))
    for rows in blocks(len(X)):
        chances[rows] = model.chances(X[rows], prices[rows, None])[:, 0]
    return chances


def losses(chances: Array, sold: Array) -> Array:
    return -np.log(np.abs(1 - sold - np.clip(chances, SURE, 1 - SURE)))


class Contest:
    """Each candidate is scored on folds that it was not fitted to."""

    def __init__(self, log: Log, candidates: Sequence[str] = tuple(MODELS)) -> None:
        self._log, count = log, 5 if len(log.X) < SMALL_LOG else 3
        self._shuffled = np.random.default_rng(0).permutation(len(log.X))
        by_outcome = self._shuffled[np.argsort(log.sold[self._shuffled], kind="stable")]
        self.folds = [np.sort(by_outcome[fold::count]) for fold in range(count)]
        self._fitted: dict[tuple[str, int | None], Model] = {}
        scored = range(min(count, -(-ENOUGH_HELD_OUT // len(self.folds[0]))))
        found = {
            name: np.concatenate([self._losses(name, k) for k in scored]) for name in candidates
        }
        self.winner = _best(found)
        sold = log.sold[np.concatenate([self.folds[fold] for fold in scored])]
        found["constant"] = losses(np.full(len(sold), log.sold.mean()), sold)
        self.log_loss = {name: float(values.mean()) for name, values in found.items()}
        self.beats_constant = _lead(found[self.winner], found["constant"]) > 2

    def model(self, without: int | None = None, name: str | None = None) -> Model:
        """By default the winner, fitted to all folds."""
        key, log = (name or self.winner, without), self._log
        if key not in self._fitted:
            held_out = np.empty(0, int) if without is None else self.folds[without]
            most = min(MOST_FITTED_ROWS, MOST_FITTED_CELLS // log.X.shape[1])
            rows = self._shuffled[~np.isin(self._shuffled, held_out)][:most]
            # One thread gives the same digits on any number of cores.
            with threadpool_limits(1, "blas"):
                self._fitted[key] = MODELS[key[0]].of(log.X[rows], log.prices[rows], log.sold[rows])
        return self._fitted[key]

    def held_out(self, prices: Array) -> Array:
        """Each row's chance of a sale at its price, from the winner fitted to the other folds."""
        chances = np.empty(len(prices))
        for fold, rows in enumerate(self.folds):
            chances[rows] = chances_at(self.model(fold), self._log.X[rows], prices[rows])
        return chances

    def _losses(self, name: str, fold: int) -> Array:
        log, rows = self._log, self.folds[fold]
        return losses(
            chances_at(self.model(fold, name), log.X[rows], log.prices[rows]), log.sold[rows]
        )


def _best(found: dict[str, Array]) -> str:
    first, *others = sorted(found, key=lambda name: found[name].mean())
    if first != "trees" or not others:
        return first
    trees, second = found[first], found[others[0]]
    clear = (second - trees).mean() > TREES_MARGIN or _lead(trees, second) > 1
    return first if clear else others[0]


def _lead(own: Array, other: Array) -> float:
    """How much lower the first losses are, in standard errors."""
    gaps = other - own
    return float(gaps.mean() / (gaps.std() / len(gaps) ** 0.5 + 1e-12))
