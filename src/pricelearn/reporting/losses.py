"""The share of the oracle's revenue that a policy lost, seed by seed and in all."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.runs import Collection


class Loss(NamedTuple):
    """The share of the oracle's revenue that a policy lost."""

    mean: float
    standard_error: float
    worst: float

    def percent_text(self) -> str:
        digits = 2 if self.mean < 0.1 else 1
        mean = f"{100 * self.mean:.{digits}f}"
        if np.isnan(self.standard_error):
            return mean
        return f"{mean} ± {100 * self.standard_error:.{digits}f}"


def shares_lost(runs: Collection, policy: str, period: int | None = None) -> Array:
    return runs.at(policy, period) / runs.at(policy, period, "oracle_revenue")


def loss(runs: Collection, policy: str) -> Loss:
    shares = shares_lost(runs, policy)
    return Loss(runs.share_lost(policy), float(standard_error(shares)), float(shares.max()))
