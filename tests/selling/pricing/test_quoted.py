"""The range of prices that similar customers were quoted, and the trees behind it."""

import numpy as np
import pytest
from quotes import COLUMNS, renewals, sizes
from sklearn.ensemble import HistGradientBoostingClassifier

from pricelearn import DataWarning, make_policy, read_offers
from pricelearn.comparison.own_log import CHECKS
from pricelearn.core.forest import Forest
from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.selling.pricing.quoted import QuotedPrices


def test_stored_trees_equal_scikit_learns_at_every_price(rng):
    X = rng.random((600, 3))
    model = HistGradientBoostingClassifier(max_iter=20).fit(X, X.prod(axis=1) > rng.random(600) / 4)
    last = np.sort(rng.choice(np.linspace(0, 1, 9), (50, 12)), axis=1)
    rows = np.column_stack([np.repeat(X[:50, :2], 12, axis=0), last.ravel()])
    found = Forest.of_boosting(model).along(X[:50, :2], last)
    np.testing.assert_allclose(found.ravel(), model.decision_function(rows), atol=1e-12)


def test_the_range_follows_a_markup(rng):
    log = renewals(rng)
    last = np.quantile(log[["last"]], [0, 0.01, 0.5, 0.99, 1], axis=0)
    low, high, _ = QuotedPrices.of(log[["last"]].to_numpy(), log["quote"].to_numpy()).range(last)
    np.testing.assert_allclose(high[:-1] / last[:-1, 0], 1.25, rtol=0.05)
    np.testing.assert_allclose(low[1:] / last[1:, 0], 0.8, rtol=0.05)
    assert (high <= 1.3 * last[:, 0]).all()


def test_segments_keep_their_own_ends_even_about_the_same_centre(rng):
    X = np.column_stack([rng.integers(3, size=6000), rng.random(6000)])
    ladders = [[8, 10, 12], [5, 10, 20], [3, 4, 5]]
    prices = np.array(ladders, float)[X[:, 0].astype(int), rng.integers(3, size=6000)]
    low, high, _ = QuotedPrices.of(X, prices).range(np.array([[0, 0.5], [1, 0.5], [2, 0.5]]))
    assert (low.tolist(), high.tolist()) == ([8, 5, 3], [12, 20, 5])


@pytest.mark.parametrize("typos", [[150], [300, 250, 0.2], [2000] * 25])
def test_typos_are_found_and_widen_nothing(typos, rng):
    X, prices = rng.random((3000, 2)), rng.uniform(10, 30, 3000)
    prices[: len(typos)] = typos
    quoted = QuotedPrices.of(X, prices)
    assert np.flatnonzero(quoted.is_odd(X, prices)).tolist() == list(range(len(typos)))
    low, high, _ = quoted.range(X)
    assert 10 <= low.min() <= low.max() < 11 and 29 < high.min() <= high.max() <= 30


def test_a_long_tail_is_not_taken_for_typos(rng):
    X, prices = rng.random((3000, 2)), rng.lognormal(3, 0.8, 3000)
    assert QuotedPrices.of(X, prices).is_odd(X, prices).sum() <= 1


def test_best_price_warns_only_when_it_leaves_the_range(rng):
    policy, log = make_policy("adaptive", n_features=1, price_max=5000, seed=0), renewals(rng)
    policy.update(log[["last"]], log["quote"], log["won"])
    with pytest.warns(DataWarning, match="outside the range that similar customers") as caught:
        policy.best_price([[300]])
    assert caught[0].filename == __file__
    with np.testing.assert_no_warnings():
        policy.best_price([[300]], price_cap=360)


def calibration_warnings(log, features):
    offers = read_offers(log, **COLUMNS, features=features)
    fit = calibrate(offers, CalibrationSettings(), "log", CHECKS)
    return " ".join(fit.report["warnings"])


def test_a_calibration_is_judged_against_similar_customers(rng):
    assert "outside the logged range" in calibration_warnings(renewals(rng), ["last"])
    assert "outside the logged range" not in calibration_warnings(sizes(rng), ["size"])


def test_one_typo_is_named_and_silences_nothing(rng):
    log = sizes(rng, 3000, worth=30, noise=25)
    log.loc[7, "quote"] = 150
    with pytest.warns(DataWarning, match="150 in row 7"):
        assert "outside the logged range" in calibration_warnings(log, ["size"])
