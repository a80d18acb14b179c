"""Each row's chance of having been quoted a price near a rule's, estimated from other rows."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from pricelearn.advice.models import losses
from pricelearn.core.arrays import Array, standardised
from pricelearn.demand.scales import FeatureScale
from pricelearn.offers.quoted import Range

MOST_ROWS = 60_000
# No estimate is below this share of their mean, so that no one row can decide the value.
LEAST = 0.05
KNOTS = np.linspace(-1.5, 1.5, 5)


def estimated(
    known: Array, targets: Array, quoted: Range, near: Array, folds: list[Array]
) -> Array:
    """The best, on held-out rows, of a constant, a logistic regression and boosted trees."""
    if (~near).sum() < 2 * len(folds):
        return np.full(len(near), near.mean())
    # Where the rule's price stands among a customer's likely prices is what matters most.
    place = np.log(targets / quoted.usual) / (np.log(quoted.high / quoted.low) + 1e-6)
    extra = standardised(np.column_stack([np.clip(place, -2, 2), np.log(targets)]).round(9))
    scale = FeatureScale.of(known[:: len(known) // MOST_ROWS + 1])
    plain = np.hstack([scale(known), extra], dtype=np.float32)
    bent = np.hstack([plain, *(np.abs(extra - knot) for knot in KNOTS)], dtype=np.float32)
    guesses = np.empty((3, len(near)))
    for fold, rows in enumerate(folds):
        train = np.concatenate(folds[:fold] + folds[fold + 1 :])
        train = np.random.default_rng(0).permutation(train)[:MOST_ROWS]
        linear = LogisticRegression(C=0.3, solver="newton-cholesky")
        trees = HistGradientBoostingClassifier(
            learning_rate=0.2,
            max_iter=int(np.clip(near[train].sum() ** 0.5, 5, 60)),
            max_leaf_nodes=6,
            min_samples_leaf=int(10 / near.mean()),
            early_stopping=False,
            random_state=0,
        )
        guesses[0, rows] = near[train].mean()
        linear.fit(bent[train].astype(float), near[train])
        guesses[1, rows] = linear.predict_proba(bent[rows])[:, 1]
        guesses[2, rows] = trees.fit(plain[train], near[train]).predict_proba(plain[rows])[:, 1]
    best = guesses[losses(guesses, near).mean(axis=1).argmin()]
    return np.maximum(best, LEAST * near.mean())
