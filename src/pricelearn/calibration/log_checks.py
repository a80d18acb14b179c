"""The further checks that a user's own log gets, with the models that advice on it uses."""

import numpy as np

from pricelearn.calibration.sample import Sample
from pricelearn.core.arrays import Array
from pricelearn.demand.trees import Trees
from pricelearn.pricing.quoted import QuotedPrices

MOST_TREE_ROWS = 20_000


def tree_chances(train: Sample, test: Sample) -> Array:
    some = np.random.default_rng(0).permutation(len(train.X))[:MOST_TREE_ROWS]
    return Trees.of(*train.rows(some)).chances(test.X, test.prices[:, None])[:, 0]


def unlike_similar_customers(sample: Sample, X: Array, prices: Array) -> Array:
    """Whether each price lies outside those that customers like its own were quoted."""
    return QuotedPrices.of(sample.X, sample.prices).range(X).excludes(prices)
