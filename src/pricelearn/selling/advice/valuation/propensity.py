"""Each row's chance of having been quoted a price near a rule's."""

from collections.abc import Callable

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from pricelearn.core.arrays import Array, standardised
from pricelearn.core.model_comparison import Comparison
from pricelearn.selling.advice.valuation.windows import UnsupportedError, Windows
from pricelearn.selling.demand.scales import FeatureScale
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.sales.model import blocks
from pricelearn.selling.pricing.quoted import TRIM

MOST_ROWS = 20_000
# No estimate is below this share of their mean, so that no one row can decide the value.
LEAST = 0.1
KNOTS = np.linspace(-1.5, 1.5, 5)


def chances_of_being_near(log: Log, folds: list[Array], windows: Windows) -> Array:
    """From the logged propensities, where they account for all customers, or else estimated."""
    if log.propensities is None:
        return _estimated(log, folds, windows)
    start, end = windows.targets - windows.reach, windows.targets + windows.reach
    if len(log.rungs):
        if log.propensities.max() > 1:
            raise UnsupportedError("on a ladder the propensities are chances, but some are above 1")
        rungs = log.rungs.searchsorted(end, "right") - log.rungs.searchsorted(start)
        sizes = np.maximum(rungs, 1)
    else:
        low, high, _ = windows.quoted
        trimmed = TRIM * (high - low)
        widths = np.minimum(end, high + trimmed) - np.maximum(start, low - trimmed)
        sizes = np.maximum(widths, windows.reach / 2) * log.customers.reference
    weights = windows.near / (chances := log.propensities * sizes)
    if abs(weights.mean() - 1) <= max(0.1, 4 * weights.std() / len(weights) ** 0.5):
        return chances
    if len(log.rungs) and sizes.max() == 1:
        raise UnsupportedError(
            f"by the propensities, the rows quoted its price stand for {weights.mean():.0%} of the "
            "customers and not for all: the propensities are wrong, or some had no chance of it"
        )
    # They may be chances among each customer's own few prices.
    return _estimated(log, folds, windows)


def _estimated(log: Log, folds: list[Array], windows: Windows) -> Array:
    """The best, on held-out rows, of a constant, a logistic regression and boosted trees."""
    X, near, (low, high, usual) = log.customers.X, windows.near, windows.quoted
    chances = {"constant": np.full(len(log), log.mean(near))}
    by_fold = np.array([[near[rows].sum(), (~near[rows]).sum()] for rows in folds])
    if (by_fold.sum(axis=0) - by_fold.max(axis=0)).min() < 2 * len(folds):
        return chances["constant"]
    # Where the rule's price stands among a customer's likely prices is what matters most.
    place = np.log(windows.targets / usual) / (np.log(high / low) + 1e-6)
    own = standardised(np.column_stack([np.clip(place, -2, 2), np.log(windows.targets)]).round(9))
    scale = FeatureScale.of(X[:MOST_ROWS])

    def design(rows: Array) -> Array:
        return np.hstack([scale(X[rows]), own[rows], *(np.abs(own[rows] - k) for k in KNOTS)])

    def held_out(make_model: Callable[[Array], ClassifierMixin]) -> Array:
        found = np.empty(len(log))
        for rows in folds:
            train = np.setdiff1d(np.arange(min(len(log), 2 * MOST_ROWS)), rows)[:MOST_ROWS]
            weights = log.offers[train] / log.offers.mean() if log.roles.offers else None
            model = make_model(near[train]).fit(design(train), near[train], weights)
            for block in blocks(len(rows)):
                found[rows[block]] = model.predict_proba(design(rows[block]))[:, 1]
        return found

    def compared() -> Comparison:
        return Comparison.of(chances, near.astype(float), log.offers, log.groups)

    chances["linear"] = held_out(lambda _: LogisticRegression(C=0.3, solver="newton-cholesky"))
    # Trees are slow, so they are tried only where the features clearly matter.
    if compared().lead("linear", "constant") > 2:
        chances["trees"] = held_out(_trees)
    return np.maximum(chances[compared().choice(list(chances))], LEAST * near.mean())


def _trees(near: Array) -> HistGradientBoostingClassifier:
    return HistGradientBoostingClassifier(
        learning_rate=0.2,
        max_iter=int(np.clip(near.sum() ** 0.5, 5, 60)),
        max_leaf_nodes=6,
        min_samples_leaf=int(10 / near.mean()),
        early_stopping=False,
        random_state=0,
    )
