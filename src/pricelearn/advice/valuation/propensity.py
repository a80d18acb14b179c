"""Each row's chance of having been quoted a price near a rule's, estimated from other rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from pricelearn.core.arrays import Array, standardised
from pricelearn.demand.comparison import Comparison
from pricelearn.demand.scales import FeatureScale
from pricelearn.logs.log import Log
from pricelearn.pricing.quoted import Range

MOST_ROWS = 60_000
# No estimate is below this share of their mean, so that no one row can decide the value.
LEAST = 0.05
KNOTS = np.linspace(-1.5, 1.5, 5)


def estimated_chances(
    log: Log, targets: Array, quoted: Range, near: Array, folds: list[Array]
) -> Array:
    """The best, on held-out rows, of a constant, a logistic regression and boosted trees."""
    X, offers = log.customers.X, log.offers / log.offers.mean()
    by_fold = np.array([[near[rows].sum(), (~near[rows]).sum()] for rows in folds])
    if (by_fold.sum(axis=0) - by_fold.max(axis=0)).min() < 2 * len(folds):
        return np.full(len(near), log.mean(near))
    # Where the rule's price stands among a customer's likely prices is what matters most.
    place = np.log(targets / quoted.usual) / (np.log(quoted.high / quoted.low) + 1e-6)
    extra = standardised(np.column_stack([np.clip(place, -2, 2), np.log(targets)]).round(9))
    scale = FeatureScale.of(X[:: len(X) // MOST_ROWS + 1])
    plain = np.hstack([scale(X), extra], dtype=np.float32)
    bent = np.hstack([plain, *(np.abs(extra - knot) for knot in KNOTS)], dtype=np.float32)

    def held_out(make_model: Callable[[Array], Any], design: Array) -> Array:
        chances = np.empty(len(near))
        for fold, rows in enumerate(folds):
            train = np.concatenate(folds[:fold] + folds[fold + 1 :])
            train = np.random.default_rng(0).permutation(train)[:MOST_ROWS]
            model = make_model(near[train])
            model.fit(
                design[train].astype(float),
                near[train],
                offers[train] if log.roles.offers else None,
            )
            chances[rows] = model.predict_proba(design[rows])[:, 1]
        return chances

    def loss(chances: Array) -> float:
        return Comparison.of({"": chances}, near.astype(float), offers).loss("")

    constant, linear = held_out(lambda _: DummyClassifier(), plain), held_out(_linear, bent)
    best = constant
    # Trees are slow, so they are tried only where the features clearly matter.
    if loss(linear) < loss(constant):
        best = min(linear, held_out(_trees, plain), key=loss)
    return np.maximum(best, LEAST * near.mean())


def _linear(near: Array) -> LogisticRegression:
    return LogisticRegression(C=0.3, solver="newton-cholesky")


def _trees(near: Array) -> HistGradientBoostingClassifier:
    return HistGradientBoostingClassifier(
        learning_rate=0.2,
        max_iter=int(np.clip(near.sum() ** 0.5, 5, 60)),
        max_leaf_nodes=6,
        min_samples_leaf=int(10 / near.mean()),
        early_stopping=False,
        random_state=0,
    )
