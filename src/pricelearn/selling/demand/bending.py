"""A logistic regression whose curve bends with the features. Its fit is convex.

    log-odds of a sale = f0(p) + x1 f1(p) + x2 f2(p) + ...

Each f is straight between knots that are evenly spaced in log price. Its prior is a random walk
from knot to knot, whose steps are as large as the outcomes call for. Where no price has been tried,
it expects revenue to stay level, so it soon tries the prices beyond a plateau.
"""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from scipy.optimize import nnls

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.demand.curves import Curves
from pricelearn.selling.demand.newton import Outcomes, inverse, towards
from pricelearn.selling.demand.scales import FeatureScale
from pricelearn.selling.demand.sparse import SparseLogit

KNOTS, MOST_FEATURES = 24, 8
# The knots span the prices that brought in nearly all revenue, and these factors beyond.
BULK, MARGINS = [0.02, 0.995], [0.8, 2.2]
# Per unit of log price: the prior mean of f0's fall, and the typical variances of f0's walk and of
# the other walks together.
FALL, OWN_WALK, FEATURE_WALK = 1.0, 20.0, 0.5
# The log-odds fall at this rate beyond the last knot.
LAST_FALL = 3.0
# The variance of f0's mean over the knots, and the typical one of the others' together.
OWN_HEIGHT, FEATURE_HEIGHT = 25.0, 1.0
# The strength, in degrees of freedom, of the pull of each log variance towards its typical value.
PULL = 0.3
MOST_STEPS, SETTLED = 15, 0.1
# The mean over the knots, and then the step to each from the one before.
CONTRASTS = np.vstack([np.full(KNOTS, 1 / KNOTS), np.diff(np.eye(KNOTS), axis=0)])


@dataclass(frozen=True)
class BendingLogit:
    scale: FeatureScale
    used: Array  # the features
    first: float  # knot, in log price
    step: float
    weights: Array  # term x knot; the first term is the constant
    covariances: Array  # knot x term x term

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        return cls.after(SparseLogit.of(X, prices, sold, counts), X, prices, sold, counts)

    @classmethod
    def after(
        cls, sparse: SparseLogit, X: Array, prices: Array, sold: Array, counts: Array | None = None
    ) -> Self:
        """With the features that matter most to `sparse`, which was fitted to the same rows."""
        used = np.sort(np.argsort(-np.abs(sparse.weights[2:]))[:MOST_FEATURES])
        scale, outcomes = sparse.scale.take(used), Outcomes.of(sold, counts)
        first, last = np.log(_span(prices, outcomes))
        step = (last - first) / (KNOTS - 1)
        terms = np.column_stack([np.ones(len(X)), scale(X[:, used])])
        places = (np.log(np.maximum(prices, 1e-300)) - first) / step
        weights, covariance = _fitted(terms, places, outcomes, step)
        blocks = covariance.reshape(*weights.shape, *weights.shape)
        return cls(scale, used, first, step, weights, np.einsum("akbk->kab", blocks).copy())

    def curves(self, X: Array) -> Curves:
        log_odds = self._terms(X) @ self.weights
        # No price can sell better than a lower one. The best known knot is left as it is.
        _make_falling(log_odds, self.covariances[:, 0, 0].argmin())
        return partial(self._along, log_odds)

    def chances(self, X: Array, prices: Array) -> Array:
        return self.curves(X)(prices)

    def upper_bounds(self, X: Array, prices: Array, errors: float) -> Array:
        """The chances with the log-odds raised by so many standard errors."""
        terms = self._terms(X)
        standard_errors = np.sqrt(np.vecdot(terms @ self.covariances, terms)).T
        bounds = terms @ self.weights + errors * standard_errors
        return self._along(np.minimum.accumulate(bounds, axis=1), prices)

    def _terms(self, X: Array) -> Array:
        terms = np.ones((len(X), 1 + len(self.used)))
        terms[:, 1:] = self.scale(X[:, self.used])
        return terms

    def _along(self, at_knots: Array, prices: Array) -> Array:
        places = (np.log(np.maximum(prices, 1e-300)) - self.first) / self.step
        log_odds = _between_knots(at_knots, places, LAST_FALL * self.step)
        return np.asarray(1 / (1 + np.exp(np.minimum(-log_odds, 60))))


def _span(prices: Array, outcomes: Outcomes) -> Array:
    order = np.argsort(prices)
    revenue = np.cumsum((prices * outcomes.sold * outcomes.counts)[order])
    if not revenue[-1]:
        return np.multiply(MARGINS, prices.max() or 1.0)
    return MARGINS * prices[order][np.searchsorted(revenue, revenue[-1] * np.array(BULK))]


def _fitted(terms: Array, places: Array, outcomes: Outcomes, step: float) -> tuple[Array, Array]:
    count = terms.shape[1]
    centre = np.zeros((count, KNOTS))
    centre[0] = -FALL * step * (np.arange(KNOTS) - KNOTS / 3)
    typical = np.tile([FEATURE_HEIGHT, FEATURE_WALK * step], (count, 1)) / (count - 1)
    typical[0] = OWN_HEIGHT, OWN_WALK * step
    variances, weights = typical, centre
    inside = places.clip(0, KNOTS - 1.001)
    cells = inside.astype(np.intp)
    shares, beyond = inside - cells, -LAST_FALL * step * np.maximum(places - inside, 0)

    def log_odds(weights: Array) -> Array:
        return beyond + _row_log_odds(terms, cells, shares, weights)

    def loss(weights: Array) -> float:
        gaps = (weights - centre).ravel()
        return outcomes.loss(log_odds(weights)) + float(gaps @ precision @ gaps) / 2

    for _ in range(MOST_STEPS):
        gradient, gram = _sums(terms, cells, shares, *outcomes.derivatives(log_odds(weights)))
        precision = _precision(variances)
        covariance = inverse(gram + precision)
        move = covariance @ (gradient - precision @ (weights - centre).ravel())
        target = _falling(weights + move.reshape(count, KNOTS), covariance)
        weights, gain = towards(weights, target, loss)
        if gain < SETTLED:
            break
        variances = _likelier(variances, typical, weights - centre, covariance)
    return weights, covariance


def _falling(weights: Array, covariance: Array) -> Array:
    """The likeliest weights near these under which f0 never rises."""
    shared = np.diff(covariance[:, :KNOTS], axis=1)
    root = np.linalg.cholesky(np.diff(shared[:KNOTS], axis=0))
    pushes = nnls(root.T, np.linalg.solve(root, np.diff(weights[0])))[0]
    return weights - (shared @ pushes).reshape(weights.shape)


def _precision(variances: Array) -> Array:
    count = len(variances)
    by_contrast = np.repeat(1 / variances, [1, KNOTS - 1], axis=1)
    precision = np.zeros((count, KNOTS, count, KNOTS))
    precision[range(count), :, range(count)] = CONTRASTS.T * by_contrast[:, None] @ CONTRASTS
    return precision.reshape(count * KNOTS, -1)


def _likelier(variances: Array, typical: Array, gaps: Array, covariance: Array) -> Array:
    """One step up the evidence, for the variance of each term's mean and of its walk."""
    own = np.einsum("akal->akl", covariance.reshape(*gaps.shape, *gaps.shape))
    unsure = np.vecdot(CONTRASTS @ own, CONTRASTS)
    used = np.add.reduceat((gaps @ CONTRASTS.T) ** 2, [0, 1], axis=1) / variances
    determined = [1, KNOTS - 1] - np.add.reduceat(unsure, [0, 1], axis=1) / variances
    # A feature's two variances move together: one that matters nowhere known needs no search.
    for counted in (used, determined):
        counted[1:] = counted[1:].sum(axis=1, keepdims=True)
    gradient = used - determined - PULL * np.log(variances / typical)
    step = 1.5 * gradient / (np.maximum(used, determined) + PULL)
    return np.asarray(variances * np.exp(step.clip(-1.5, 1.5)))


@compiled
def _make_falling(log_odds: Array, known: int) -> None:
    for row in range(len(log_odds)):
        for knot in range(known + 1, KNOTS):
            log_odds[row, knot] = min(log_odds[row, knot], log_odds[row, knot - 1])
        for knot in range(known - 1, -1, -1):
            log_odds[row, knot] = max(log_odds[row, knot], log_odds[row, knot + 1])


@compiled
def _row_log_odds(terms: Array, cells: Array, shares: Array, weights: Array) -> Array:
    log_odds = np.zeros(len(terms))
    for row in range(len(terms)):
        for term in range(terms.shape[1]):
            left, right = weights[term, cells[row]], weights[term, cells[row] + 1]
            log_odds[row] += terms[row, term] * (left + shares[row] * (right - left))
    return log_odds


@compiled
def _sums(
    terms: Array, cells: Array, shares: Array, residuals: Array, information: Array
) -> tuple[Array, Array]:
    """The gradient, and the upper half of the information. An offer touches only two knots."""
    size = terms.shape[1] * KNOTS
    gradient, gram = np.zeros(size), np.zeros((size, size))
    for row in range(len(terms)):
        right, left = shares[row], 1 - shares[row]
        for term in range(terms.shape[1]):
            i = term * KNOTS + cells[row]
            gradient[i] += left * residuals[row] * terms[row, term]
            gradient[i + 1] += right * residuals[row] * terms[row, term]
            for other in range(term, terms.shape[1]):
                j = other * KNOTS + cells[row]
                product = information[row] * terms[row, term] * terms[row, other]
                gram[i, j] += left * left * product
                gram[i, j + 1] += left * right * product
                gram[i + 1, j] += left * right * product
                gram[i + 1, j + 1] += right * right * product
    return gradient, gram


@compiled
def _between_knots(at_knots: Array, places: Array, fall: float) -> Array:
    log_odds = np.empty(places.shape)
    for row in range(len(places)):
        for column in range(places.shape[1]):
            place = places[row, column]
            inside = min(place, KNOTS - 1.001) if place > 0 else 0.0
            cell = int(inside)
            left, right = at_knots[row, cell], at_knots[row, cell + 1]
            beyond = fall * max(place - inside, 0)
            log_odds[row, column] = left + (inside - cell) * (right - left) - beyond
    return log_odds
