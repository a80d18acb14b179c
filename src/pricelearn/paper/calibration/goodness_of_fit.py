"""Rao's score test of whether the calibrated model could have produced the outcomes.

It looks for sales above or below the model's in groups of similar offsets, as Hosmer and Lemeshow
do, and for what the model left out: a linear effect of the price or of a feature, or steps along a
feature. What the fitted parameters could explain is projected out first, which gives the
chi-squared law.
"""

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtrc

from pricelearn.core.arrays import Array, standardised
from pricelearn.paper.calibration.likelihood import floored
from pricelearn.paper.calibration.market import ClusteredModel, basis, nearest_centre
from pricelearn.paper.calibration.sample import Sample, takes_over_two_values
from pricelearn.paper.calibration.settings import CalibrationSettings

MOST_GROUPS = 10
# Shared among the features.
MOST_STEPS = 40
# A larger log is thinned evenly, which leaves the test valid and bounds its memory.
MOST_ROWS = 200_000
# A group's count of sales has at least this variance, so that it is nearly normal.
LEAST_VARIANCE = 15
# Less of a direction than this, once the fit is projected out, is rounding.
NEGLIGIBLE = 1e-6


def score_test(
    sample: Sample, model: ClusteredModel, settings: CalibrationSettings
) -> dict[str, float]:
    sample = sample.rows(np.arange(0, len(sample.X), 1 + len(sample.X) // MOST_ROWS))
    offsets = sample.prices - model.mean_utility(sample.X)
    chances = floored(model.noise.sf(offsets), settings.probability_floor)
    deviations = np.sqrt(chances * (1 - chances))
    # How far a shift of the offset moves an outcome's chance, in its standard deviations.
    pull = (model.noise.pdf(offsets) / deviations)[:, None]
    varied = list(filter(takes_over_two_values, sample.X.T))[: MOST_STEPS // 2]
    steps = [_groups(x, deviations**2, min(MOST_GROUPS, MOST_STEPS // len(varied))) for x in varied]
    linear = standardised(np.column_stack([sample.X, sample.prices]))
    groups = _groups(offsets, deviations**2, MOST_GROUPS)
    residuals = (sample.sold - chances) / deviations

    # A cluster's triangular factor has the inner products of its many rows, and takes their place.
    clusters, factors, squares = nearest_centre(sample.X, model.centres), [], []
    for rows in (np.flatnonzero(clusters == cluster) for cluster in np.unique(clusters)):
        suspects = np.column_stack([linear[rows], *(step[rows] for step in steps)])
        directions = np.column_stack(
            [
                pull[rows] * offsets[rows, None],
                deviations[rows, None] * groups[rows],
                pull[rows] * suspects,
            ]
        )
        squares.append(np.square(directions).sum(axis=0))
        directions = _less(directions, pull[rows] * basis(sample.X[rows], model.powers))
        factors.append(np.linalg.qr(np.column_stack([directions, residuals[rows]]), mode="r"))
    stacked = np.vstack(factors)
    directions = stacked[:, :-1] / np.maximum(np.sqrt(np.sum(squares, axis=0)), 1e-300)
    width, directions = directions[:, :1], directions[:, 1:]
    if settings.noise_half_width == "fit" and np.linalg.norm(width) > NEGLIGIBLE:
        directions = _less(directions, width)

    axes, lengths, _ = np.linalg.svd(directions, full_matrices=False)
    scores = stacked[:, -1] @ axes[:, lengths > NEGLIGIBLE]
    statistic, degrees = float(scores @ scores), len(scores)
    p_value = float(chdtrc(degrees, statistic)) if degrees else 1.0
    return {"statistic": statistic, "degrees": degrees, "p_value": p_value}


def _groups(values: Array, variances: Array, most: int) -> Array:
    """Indicators of runs of values with equal shares of the variance. Ties stay together."""
    count = int(np.clip(variances.sum() // LEAST_VARIANCE, 1, most))
    shares = np.arange(1, count) / count
    edges = np.quantile(values, shares, weights=variances, method="inverted_cdf")
    return np.searchsorted(edges, values)[:, None] == np.arange(count)


def _less(directions: Array, explained: Array) -> Array:
    axes = orth(explained)
    return directions - axes @ (axes.T @ directions)
