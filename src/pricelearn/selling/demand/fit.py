"""One refit: new columns, then every part of the model together, starting from the last fit."""

from collections.abc import Collection

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.basis import Basis
from pricelearn.selling.demand.jumps import Jumps, Residual
from pricelearn.selling.demand.likelihood import Likelihood, Offers
from pricelearn.selling.demand.model import TRAITS, Demand
from pricelearn.selling.demand.posterior import Posterior, climb
from pricelearn.selling.demand.prior import Prior, room_for_lifts
from pricelearn.selling.demand.start import Start, starting_point
from pricelearn.selling.demand.traits import TraitTerms

SAMPLE_ROWS, GRADIENT_ROWS = 1500, 200
# With fewer outcomes, a lift would take up what belongs to the mean.
LIFTS_FROM = 150
# Jumps are looked for once there are this many sales, and as many refusals.
JUMPS_FROM = 60
# A height's prior variance, as a share of the valuations'.
JUMP_VARIANCE = 0.25
# Every direction keeps this share of the metric, so that a new interaction can be found.
METRIC_FLOOR = 0.05


def refit(
    offers: Offers, previous: Demand | None, without: Collection[str], rng: np.random.Generator
) -> Demand:
    """It only improves on `previous`, so the offers should not have grown by more than half."""
    basis = _new_basis(offers.X, previous, without, rng)
    start = starting_point(offers, previous, without)
    Z = basis.scale(offers.X)
    design, left_out = basis.columns(Z), _left_out(start, without)
    terms = TraitTerms.of(basis, left_out)
    likelihood = Likelihood(design, terms, offers, start.pivot)
    carried = previous.variances if previous else None
    prior = Prior.around(basis, terms, start.fitted, carried, left_out)
    posterior = climb(likelihood, prior, start.fitted, start.doubt)
    jumps, sales = _moved_jumps(basis, posterior), int(offers.sold.sum())
    if "jumps" not in without and min(sales, len(design) - sales) >= JUMPS_FROM:
        jumps = _with_new_jump(jumps, basis, Z, likelihood, posterior)
    scale, link = posterior.fitted.scale, posterior.fitted.link
    weights, variances = _weights(posterior, terms), posterior.prior.variances
    return Demand(basis, weights, scale, link, start.pivot, variances, jumps, sales)


def _left_out(start: Start, without: Collection[str]) -> set[str]:
    """The ingredients that are switched off, or that these offers have no use for."""
    left_out = set(without)
    if start.all_interested:
        left_out.add("non_buyers")
    if len(start.doubt) < LIFTS_FROM or not room_for_lifts(start.fitted.link.scale):
        left_out.add("buyer_mix")
    return left_out


def _new_basis(
    X: Array, previous: Demand | None, without: Collection[str], rng: np.random.Generator
) -> Basis:
    sample = X[rng.choice(len(X), min(len(X), SAMPLE_ROWS), replace=False)]
    basis = Basis.additive(X)
    if "interactions" not in without and X.shape[1] > 1:
        metric = _metric(None if "metric" in without else previous, sample[:GRADIENT_ROWS])
        basis = basis.with_interactions(sample, metric, len(X))
    return basis.with_jumps(previous.next_jumps, previous.basis, sample) if previous else basis


def _metric(previous: Demand | None, sample: Array) -> Array:
    """Stretch the directions along which the previous mean changes most."""
    d = sample.shape[1]
    if previous is None:
        return np.eye(d) / np.sqrt(d)
    basis, coefficients = previous.basis, previous.weights[:, 0]
    Z = basis.scale(sample[: max(20, 4 * GRADIENT_ROWS // d)])
    steps = 0.25 * np.eye(d)
    gradients = np.array(
        [(basis.columns(Z + s) - basis.columns(Z - s)) @ coefficients for s in steps]
    )
    values, vectors = np.linalg.eigh(gradients.astype(float) @ gradients.T)
    weights = np.sqrt(np.maximum(values, 1e-30))
    weights = weights / weights.sum() + METRIC_FLOOR / d
    return (vectors * np.sqrt(weights / weights.sum())) @ vectors.T


def _moved_jumps(basis: Basis, posterior: Posterior) -> Jumps:
    size = len(posterior.mean_root)
    own = slice(size - len(basis.jump_means), size)
    errors = np.linalg.norm(posterior.mean_root[own], axis=1)
    return basis.jumps.moved(posterior.point[own], errors, len(posterior.doubt))


def _with_new_jump(
    jumps: Jumps, basis: Basis, Z: Array, likelihood: Likelihood, posterior: Posterior
) -> Jumps:
    point, root, fitted, doubt, prior = posterior
    scores = likelihood.scores(fitted, doubt)
    slopes = (scores.mean * scores.residual).sum(axis=0)
    curvatures = np.square(scores.mean).sum(axis=0)
    pull = (prior.precision() @ (point - prior.mean))[: len(root)]
    gradient = slopes.astype(np.float32) @ likelihood.design - pull
    variance = JUMP_VARIANCE * (fitted.means.var() + fitted.link.scale**2)
    residual = Residual(slopes, curvatures, variance, gradient @ root)
    directions = np.vstack(
        [np.eye(Z.shape[1])[basis.graded & ~basis.clocks], np.linalg.svd(basis.metric)[0][:, 0]]
    )
    return jumps.with_best_candidate(Z, directions, likelihood.design, root, residual)


def _weights(posterior: Posterior, terms: TraitTerms) -> Array:
    size = len(posterior.mean_root)
    weights = np.zeros((size, TRAITS.stop + size), np.float32)
    weights[:, 0], weights[:, TRAITS.stop :] = posterior.point[:size], posterior.mean_root
    weights[:, TRAITS][terms.columns, terms.traits] = posterior.point[size:][: len(terms.columns)]
    return weights
