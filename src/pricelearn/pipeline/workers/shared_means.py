"""Nearest-neighbour means that one job computes and others reuse.

Under one seed, DNN, TDNN and their variants make the same random offers, and so rank the same
neighbours for the same customers. Ranking is most of their work.
"""

import hashlib
import time

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.dnn import NeighborMean, combined_weights, scale_rule
from pricelearn.paper.estimators.ranking import rank_weighted_sums
from pricelearn.paper.policies.algorithm1 import Regressor
from pricelearn.pipeline.workers.scratch import shared

# A smaller sample is quicker to rank than to share.
FEWEST_ROWS = 500


class SharedMeans:
    """Predicts for a policy. Add `seconds_saved` to its time, to get what it takes alone."""

    def __init__(self) -> None:
        self.seconds_saved = 0.0

    def __call__(self, mean: Regressor, X: Array) -> Array:
        if not isinstance(mean, NeighborMean) or len(mean.y) < FEWEST_ROWS:
            return mean.predict(X)
        began = time.process_time()
        weights, own_row = _weights_to_share(mean)
        arguments = mean.X, mean.y, X / mean.units, weights

        def means_and_seconds() -> Array:
            return np.append(rank_weighted_sums(*arguments), time.process_time() - began)

        key = [(array.shape, hashlib.sha256(array.tobytes()).digest()) for array in arguments]
        values = shared(repr(key), means_and_seconds)
        self.seconds_saved += values[-1] - (time.process_time() - began)
        return values[:-1].reshape(len(X), -1)[:, own_row]


def _weights_to_share(mean: NeighborMean) -> tuple[Array, int]:
    """Rows of weights, and which is the mean's. The paper's DNN and TDNN each work for both."""
    n, d = mean.X.shape
    papers = [scale_rule(n, d, n_scales) for n_scales in (1, 2)]
    wanted = papers if mean.scales in papers else [mean.scales]
    weights = np.array([combined_weights(n, scales, d) for scales in wanted])
    return weights, wanted.index(mean.scales)
