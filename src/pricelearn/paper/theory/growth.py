"""The logarithmic factors that stand between regret and a power of T."""

import numpy as np

from pricelearn.core.arrays import Array


def printed_factor(T: Array, d: int) -> Array:
    """What the paper's log-log plots divide out: exp(2 log log T + log(d log T))."""
    return max(d, 1) * np.log(T) ** 3


def theorem_factor(T: Array, d: int) -> Array:
    """The factor in equations (25) and (26): (log T)^2 + d log T."""
    return np.log(T) ** 2 + d * np.log(T)
