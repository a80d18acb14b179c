"""The most probable coefficients, by Fisher scoring, and their covariance."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dtrtri
from scipy.optimize import nnls

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.likelihood import Fitted, Likelihood, Quadratic
from pricelearn.selling.demand.link import KNOTS, LEAST_SLOPE
from pricelearn.selling.demand.prior import Prior
from pricelearn.selling.demand.scales import LEAST_POWER

EVIDENCE_STEPS = 2
SCORING_STEPS = 3
# Scoring stops once a step gains less log-likelihood than this.
SETTLED = 3.0
# With more rows than this, the previous fit's doubt is close enough.
REFRESH_DOUBT_BELOW = 3000
# The least values of the last coefficients: the power, the link at zero, and its slopes.
FLOORS = np.array([LEAST_POWER, -50, *[LEAST_SLOPE] * len(KNOTS)])
# A step that would take the power beyond this is shortened.
MOST_POWER = 1.5


class Posterior(NamedTuple):
    point: Array
    mean_root: Array  # of the covariance of the mean's coefficients, given all the others
    fitted: Fitted
    doubt: Array
    prior: Prior


def climb(likelihood: Likelihood, prior: Prior, start: Fitted, doubt: Array) -> Posterior:
    """A few steps uphill from the last fit, which was made with other columns."""
    size = likelihood.design.shape[1]
    quadratic = likelihood.expand(start, doubt)
    for _ in range(EVIDENCE_STEPS):
        prior = prior.updated(*_mode(quadratic, prior))
    point, fitted = None, start
    for step in range(SCORING_STEPS):
        target, root = _mode(likelihood.expand(fitted, doubt) if step else quadratic, prior)
        mean_root = root[:size, :size]
        if point is None:
            point = _reproduce(start, likelihood, quadratic, prior, mean_root)
            fitted = likelihood.at(point, start)
        if len(doubt) < REFRESH_DOUBT_BELOW:
            doubt = np.linalg.norm(likelihood.design @ mean_root.astype(np.float32), axis=1)
        point, fitted, gain = _line_search(likelihood, prior, fitted, doubt, point, target)
        if gain < SETTLED:
            break
    assert point is not None
    return Posterior(point, mean_root, fitted, doubt, prior)


def _mode(quadratic: Quadratic, prior: Prior) -> tuple[Array, Array]:
    """The mode above the floors, and an upper-triangular root of the covariance."""
    precision = prior.precision()
    total = quadratic.information + precision
    # The information was summed in single precision, which can leave it slightly indefinite.
    slack = 1e-5 * np.diag(quadratic.information) + 1e-9
    slack[len(quadratic.mean_target) :] *= 0.01
    total[np.diag_indices_from(total)] += slack
    factor = cholesky(total, lower=True, check_finite=False)
    root = dtrtri(factor, lower=True)[0].T
    whitened = (quadratic.target + (precision + np.diag(slack)) @ prior.mean) @ root
    # The bounded coefficients come last, so the factor's last block is their profile likelihood.
    last = slice(-len(FLOORS), None)
    block = factor[last, last].T
    excess, _ = nnls(block, whitened[last] - block @ FLOORS, maxiter=1000)
    whitened[last] = block @ (FLOORS + excess)
    return root @ whitened, root


def _reproduce(
    start: Fitted, likelihood: Likelihood, quadratic: Quadratic, prior: Prior, mean_root: Array
) -> Array:
    """The coefficients that come closest to the last fit."""
    size = len(mean_root)
    pull = prior.mean[:size] / prior.variances[prior.groups[:size]]
    mean = mean_root @ ((quadratic.mean_target + pull) @ mean_root)
    traits = []
    for trait, values in enumerate(start.traits):
        columns = likelihood.trait_design[:, likelihood.terms.traits == trait]
        gram = columns.T @ columns + 1e-6 * len(columns) * np.eye(columns.shape[1])
        traits.append(np.linalg.solve(gram, values @ columns))
    point = np.concatenate([mean, *traits, [start.scale.power], start.link.coefficients])
    return prior.pinning(point)


def _line_search(
    likelihood: Likelihood, prior: Prior, fitted: Fitted, doubt: Array, point: Array, target: Array
) -> tuple[Array, Fitted, float]:
    """A better point towards the target, its fit, and the gain. `fitted` is that of `point`."""
    precision = prior.precision()

    def objective(trial: Array, trial_fit: Fitted) -> float:
        gap = trial - prior.mean
        return likelihood.loss(trial_fit, doubt) + gap @ precision @ gap / 2

    before = objective(point, fitted)
    for share in 0.5 ** np.arange(8):
        trial = point + share * (target - point)
        if trial[-len(FLOORS)] > MOST_POWER:
            continue
        trial_fit = likelihood.at(trial, fitted)
        if (after := objective(trial, trial_fit)) < before:
            return trial, trial_fit, before - after
    return point, fitted, 0.0
