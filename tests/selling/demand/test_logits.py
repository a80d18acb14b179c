"""The two convex models and their ensemble, against known curves and scikit-learn."""

import numpy as np
import pytest
from scipy.special import expit, ndtr
from sklearn.linear_model import LogisticRegression

from pricelearn.selling.demand.bending import BendingLogit
from pricelearn.selling.demand.ensemble import Ensemble
from pricelearn.selling.demand.likelihood import Offers
from pricelearn.selling.demand.newton import Outcomes, inverse, ridge_fit
from pricelearn.selling.demand.sparse import SparseLogit


def line(X, prices):
    return expit((10 + X[:, 0] - X[:, 1] - prices) / 1.5)


def two_kinds(X, prices):
    keen = expit(1.5 * X[:, 0] - 0.5)
    return (1 - keen) * ndtr((6 - prices) / 0.6) + keen * ndtr((14 - prices) / 1.2)


def bowl(X, prices):
    return expit((7 + 2 * X[:, 0] ** 2 - prices) / 0.5)


def offers(chances, rng, rows, features=2):
    X, prices = rng.normal(size=(rows, features)), rng.uniform(2, 18, rows)
    return X, prices, 1.0 * (rng.random(rows) < chances(X, prices))


def error(model, chances, rng, features=2):
    X, prices, _ = offers(chances, rng, 3000, features)
    return np.abs(model.chances(X, prices[:, None])[:, 0] - chances(X, prices)).mean()


def test_the_ridge_fit_is_scikit_learns(rng):
    X, prices, sold = offers(line, rng, 400)
    design, counts = np.column_stack([X, prices - 10]), rng.integers(1, 4, 400)
    theirs = LogisticRegression(fit_intercept=False, tol=1e-10).fit(design, sold, counts)
    weights, precision = ridge_fit(design, Outcomes.of(sold, counts), np.ones(3), np.zeros(3), 1e-9)
    np.testing.assert_allclose(weights, theirs.coef_[0], atol=1e-5)
    np.testing.assert_allclose(inverse(precision) @ precision, np.eye(3), atol=1e-9)


def test_the_sparse_logit_finds_two_features_among_sixty(rng):
    X, prices, sold = offers(line, rng, 1000, 60)
    model = SparseLogit.of(X, prices, sold)
    np.testing.assert_allclose(model.weights[2:4], [1 / 1.5, -1 / 1.5], atol=0.25)
    assert np.abs(model.weights[4:]).mean() < 0.015
    assert error(model, line, rng, 60) < 0.025


def test_the_sparse_logit_takes_log_price_where_that_is_true(rng):
    def proportional(X, prices):
        return expit(4 * (2 + 0.3 * X[:, 0] - np.log(prices)))

    assert SparseLogit.of(*offers(proportional, rng, 3000)).in_logs
    assert not SparseLogit.of(*offers(line, rng, 3000)).in_logs


@pytest.mark.parametrize(("rows", "least", "most"), [(80, 1.3, 4), (8000, 1, 1.02)])
def test_the_top_price_guides_the_slope_only_while_sales_are_few(rows, least, most, rng):
    log = offers(lambda X, prices: expit(-1 - prices / 6), rng, rows)
    low, high = (SparseLogit.of(*log, top=top).weights[1] for top in (12, 50))
    assert least < low / high < most


@pytest.mark.parametrize("features", [2, 20])
def test_the_bending_logit_fits_two_kinds_of_buyer(features, rng):
    log = offers(two_kinds, rng, 6000, features)
    bent, plain = (error(m.of(*log), two_kinds, rng, features) for m in (BendingLogit, SparseLogit))
    assert bent < 0.025 < 0.05 < plain


def test_the_bending_logit_falls_with_price_and_its_bounds_hold(rng):
    model, X = BendingLogit.of(*offers(two_kinds, rng, 1500)), rng.normal(size=(200, 2))
    prices = np.tile(np.linspace(0, 60, 200), (200, 1))
    assert (np.diff(model.chances(X, prices)) <= 1e-12).all()
    truth = np.array([two_kinds(X, price) for price in prices[0]]).T
    assert np.mean(model.upper_bounds(X, prices, 2) + 0.01 >= truth) > 0.95


@pytest.mark.parametrize(
    ("chances", "features", "rows", "name"),
    [(line, 30, 400, "sparse"), (two_kinds, 2, 3000, "bending"), (bowl, 2, 3000, "structural")],
)
def test_trust_goes_to_the_model_that_suits_the_market(chances, features, rows, name, rng):
    log = Offers(*offers(chances, rng, rows, features), np.ones(rows))
    # With its lifts, the structural model can fit two kinds as well.
    ensemble = None
    for count in np.geomspace(100, rows, 12).astype(int):
        ensemble = Ensemble.refitted(ensemble, log.take(slice(count)), ["buyer_mix"], rng)
    assert ensemble.trust[name] > 0.9
    assert sum(ensemble.trust.values()) == pytest.approx(1)
