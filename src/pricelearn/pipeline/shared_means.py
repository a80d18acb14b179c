"""Nearest-neighbour means that one job computes and others reuse.

Variants of a policy that differ only after the mean's estimate, such as in the noise step, make the
same random offers under a seed, and so rank the same neighbours for the same customers.
"""

import hashlib
import time
from typing import Any

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.pipeline.scratch import shared

# A smaller sample is quicker to rank than to share.
FEWEST_ROWS = 500


class SharedMeans:
    """Predicts for a policy. Add `seconds_saved` to its time, to get what it takes alone."""

    def __init__(self) -> None:
        self.seconds_saved = 0.0

    def __call__(self, mean: Any, X: Array) -> Array:
        if not hasattr(mean, "fitted_arrays") or len(mean.y) < FEWEST_ROWS:
            return mean.predict(X)
        began = time.process_time()

        def means_and_seconds() -> Array:
            return np.append(mean.predict(X), time.process_time() - began)

        key = [(a.shape, hashlib.sha256(a.tobytes()).digest()) for a in (*mean.fitted_arrays(), X)]
        values = shared(repr(key), means_and_seconds)
        self.seconds_saved += values[-1] - (time.process_time() - began)
        return values[:-1]
