"""The two stages of Section 4.2: K-means clusters, then a choice model in each."""

import numpy as np
from sklearn.cluster import KMeans

from pricelearn.core.arrays import Array
from pricelearn.paper.calibration.likelihood import maximise_likelihood
from pricelearn.paper.calibration.market import ClusteredModel, basis, nearest_centre
from pricelearn.paper.calibration.sample import Sample, takes_over_two_values
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.noise import BoundedNoise

# A fixed cap on Lloyd's iterations keeps the time in proportion to the rows.
MOST_ITERATIONS = 100


def choose_powers(X: Array, settings: CalibrationSettings) -> Array:
    """The model's terms, as rows of (feature, power)."""
    powers = [(0, 0)] if settings.intercept else []
    for feature, column in enumerate(X.T):
        if settings.terms != "squares":
            powers.append((feature, 1))
        if settings.terms == "squares" or (
            settings.terms == "both" and takes_over_two_values(column)
        ):
            powers.append((feature, 2))
    return np.array(powers)


def fit_model(
    sample: Sample, powers: Array, settings: CalibrationSettings
) -> tuple[ClusteredModel, Array]:
    """The model, and whether each cluster's fit converged."""
    kmeans = KMeans(settings.clusters, max_iter=MOST_ITERATIONS, random_state=settings.seed)
    centres = kmeans.fit(sample.X).cluster_centers_
    labels = nearest_centre(sample.X, centres)
    members = (sample.rows(labels == k) for k in range(len(centres)))
    designs = [member._replace(X=basis(member.X, powers)) for member in members]
    fit = maximise_likelihood(designs, powers[:, 1] > 0, settings)
    noise = BoundedNoise(fit.half_width, settings.noise_power)
    return ClusteredModel(centres, powers, fit.coefficients, noise), fit.converged
