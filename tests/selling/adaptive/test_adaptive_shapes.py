"""`adaptive` where the features tell which kind of buyer has come."""

import numpy as np
import pytest
from project import REFERENCE
from scipy.special import expit, ndtr

from pricelearn import load, make_policy, simulate
from pricelearn.comparison.markets.trade import CurveMarket


def two_kinds(X, prices):
    keen = expit(5 * X[:, 0] - 3)
    return (1 - keen) * ndtr((4 - prices) / 0.4) + keen * ndtr((9 - prices) / 0.7)


MARKET = CurveMarket(2, 14, lambda rng, n: rng.random((n, 2)), two_kinds)


def adaptive(seed=0, **settings):
    return make_policy("adaptive", n_features=2, price_max=14, seed=seed, **settings)


def test_a_log_of_two_kinds_is_fitted_with_the_buyer_mix_and_not_without(rng):
    X, prices = rng.random((8000, 2)), rng.uniform(1, 12, 8000)
    chances = two_kinds(X, prices)
    sold = rng.random(8000) < chances

    def error(*without):
        policy = adaptive(without=["drift", "bending", *without])
        policy.update(X, prices, sold)
        return np.abs(policy.sale_probability(X, prices) - chances).mean()

    assert error() < 0.02 < error("buyer_mix")


@pytest.mark.parametrize("seed", range(3))
def test_each_kind_ends_at_its_own_hump(seed):
    policy = adaptive(seed)
    simulate(MARKET, policy, 5000, seed)
    low, high = policy.best_price([[0.1, 0.5], [0.9, 0.5]])
    assert 3 < low < 4 and 7 < high < 9


def test_the_search_tries_a_hump_that_the_log_never_reached(rng):
    X, prices = rng.random((1000, 2)), rng.uniform(2.5, 3.6, 1000)
    sold = rng.random(1000) < two_kinds(X, prices)
    prices[::200], sold[::200] = 5, False

    def share_raised(*without):
        policy = adaptive(without=without)
        policy.update(X, prices, sold)
        return np.mean(policy.price(np.tile(X, (10, 1))) > 6)

    assert share_raised("search") < 0.001 < 0.003 < share_raised()


def test_the_search_keeps_to_the_limits(rng):
    policy = adaptive()
    for _ in range(80):
        X, caps = rng.random((10, 2)), rng.uniform(4, 6, 10)
        prices = policy.price(X, price_floor=2, price_cap=caps)
        assert ((prices >= 2) & (prices <= caps)).all()
        policy.update(X, prices, rng.random(10) < two_kinds(X, prices))


@pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")
def test_a_policy_of_format_2_keeps_its_offers_and_goes_on_learning(tmp_path):
    stored = np.load(REFERENCE / "format2/adaptive.npz")["history"]
    policy = load(REFERENCE / "format2/adaptive.npz")
    policy.save(tmp_path / "policy.npz")
    np.testing.assert_array_equal(np.load(tmp_path / "policy.npz")["history"][:, :-1], stored)
    X, prices, sold = np.tile(stored[:, :3], (3, 1)), *np.tile(stored[:, 3:5], (3, 1)).T
    before = policy.best_price(X)
    policy.update(X, prices, sold)
    assert 0 < np.median(np.abs(policy.best_price(X) / before - 1)) < 0.1
