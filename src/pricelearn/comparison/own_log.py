"""A market from a user's own log: the paper's calibration, checked with the advice's models."""

from pathlib import Path

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.storage import Job
from pricelearn.paper.calibration.calibrate import LogChecks, fit_market
from pricelearn.paper.calibration.sample import Sample
from pricelearn.paper.calibration.settings import CalibrationSettings, Offers
from pricelearn.selling.demand.trees import Trees
from pricelearn.selling.pricing.quoted import QuotedPrices

MOST_TREE_ROWS = 20_000


def tree_chances(train: Sample, test: Sample) -> Array:
    some = np.random.default_rng(0).permutation(len(train.X))[:MOST_TREE_ROWS]
    return Trees.of(*train.rows(some)).chances(test.X, test.prices[:, None])[:, 0]


def unlike_similar_customers(sample: Sample, X: Array, prices: Array) -> Array:
    """Whether each price lies outside those that customers like its own were quoted."""
    return QuotedPrices.of(sample.X, sample.prices).range(X).excludes(prices)


CHECKS = LogChecks({"trees": tree_chances}, unlike_similar_customers)


def fit_log(fit: Path, offers: Offers, settings: CalibrationSettings, job: Job) -> None:
    fit_market(fit, offers, settings, job, checks=CHECKS)
