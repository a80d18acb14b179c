"""Comparing models of a yes-or-no outcome by their loss on rows that they were not fitted to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum

# No chance counts as nearer than this to 0 or 1.
SURE = 1e-4
# In standard errors: by how much a model must beat the simplest, and may then trail the best.
CLEARLY, NEARLY = 1.65, 0.5


def log_losses(chances: Array, outcomes: Array, sure: float = SURE) -> Array:
    chances = np.clip(chances, sure, 1 - sure)
    return np.asarray(-outcomes * np.log(chances) - (1 - outcomes) * np.log(1 - chances))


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
        losses = {name: log_losses(own, outcomes, sure) for name, own in chances.items()}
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

    def choice(self, names: Sequence[str], bar: float = CLEARLY) -> str:
        """List them from simple to flexible: a model that barely wins may do so by chance."""
        better = [name for name in names if self.lead(name, names[0]) > bar] or [names[0]]
        best = min(better, key=self.loss)
        return next(name for name in better if self.lead(best, name) <= NEARLY)
