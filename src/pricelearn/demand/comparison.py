"""Comparing models of a yes-or-no outcome by their loss on rows that they were not fitted to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum

# No chance counts as nearer than this to 0 or 1.
SURE = 1e-4
# A model is near the best if its loss is within so many standard errors.
NEAR = 0.5


class Comparison(NamedTuple):
    losses: dict[str, Array]  # each model's log-loss on each row
    weights: Array
    groups: Array

    @classmethod
    def of(
        cls,
        chances: Mapping[str, Array],
        outcomes: Array,
        weights: Array | None = None,
        groups: Array | None = None,
        sure: float = SURE,
    ) -> Self:
        """`chances` are the held-out ones. An outcome may be a share of a row's `weights`."""
        losses = {}
        for name, own in chances.items():
            own = np.clip(own, sure, 1 - sure)
            losses[name] = -outcomes * np.log(own) - (1 - outcomes) * np.log(1 - own)
        weights = np.ones(len(outcomes)) if weights is None else weights
        return cls(losses, weights, np.arange(len(outcomes)) if groups is None else groups)

    def loss(self, name: str) -> float:
        return float(np.average(self.losses[name], weights=self.weights))

    def gap_error(self, name: str, other: str) -> float:
        """The standard error of the difference between two models' losses."""
        gaps = self.losses[other] - self.losses[name]
        deviations = self.weights * (gaps - np.average(gaps, weights=self.weights))
        correction = np.sqrt(len(gaps) / max(len(gaps) - 1, 1))
        return float(correction * error_of_sum(deviations, self.groups) / self.weights.sum())

    def lead(self, name: str, other: str) -> float:
        """How much lower the first one's loss is, in standard errors."""
        return (self.loss(other) - self.loss(name)) / (self.gap_error(name, other) + 1e-12)

    def first_near_best(self, names: Sequence[str]) -> str:
        """The simplest should come first, since a model that barely wins may do so by chance."""
        best = min(names, key=self.loss)
        return next(name for name in names if self.lead(best, name) <= NEAR)
