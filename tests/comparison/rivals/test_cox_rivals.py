"""CoxCP, DEEP-C and the rival for drift, against brute force and known answers."""

import itertools

import numpy as np
import pytest
from scipy.optimize import isotonic_regression, minimize

from pricelearn import InputError, make_market, make_policy, simulate
from pricelearn.comparison.markets.trade import CurveMarket
from pricelearn.comparison.rivals.cox import fit_cox

BETA = np.array([0.8, -0.5])


def cox_offers(rng, n):
    """With Weibull valuations, whose cumulative hazard is the squared price."""
    X, prices = rng.normal(size=(n, 2)), rng.uniform(0.1, 2, n)
    return X, prices, 1 * (rng.random(n) < np.exp(-(prices**2) * np.exp(X @ BETA)))


def test_the_cox_fit_reaches_what_a_general_optimiser_does(rng):
    X, prices, sold = cox_offers(rng, 150)
    prices = prices.round(1)
    distinct, places = np.unique(prices, return_inverse=True)

    def loss(beta, hazards):
        chances = np.exp(-hazards[places]) ** np.exp(X @ beta)
        return -np.log(np.where(sold, chances, 1 - chances) + 1e-300).sum()

    general = minimize(
        lambda point: loss(point[:2], np.cumsum(point[2:])),
        np.full(2 + len(distinct), 0.1),
        bounds=[(None, None)] * 2 + [(1e-9, None)] * len(distinct),
        options={"ftol": 1e-14, "maxfun": 10**6},
    )
    fit = fit_cox(X, prices, sold, ridge=0)
    assert loss(fit.coefficients, np.exp(fit.log_hazards)) == pytest.approx(general.fun, abs=1e-3)
    np.testing.assert_allclose(fit.coefficients, general.x[:2], atol=2e-3)


def test_without_features_the_cox_fit_is_isotonic_regression(rng):
    _, prices, sold = cox_offers(rng, 400)
    fit = fit_cox(np.zeros((400, 1)), prices, sold, ridge=1)
    expected = isotonic_regression(sold[np.argsort(prices)], increasing=False).x
    np.testing.assert_allclose(np.exp(-np.exp(fit.log_hazards)), expected, atol=1e-4)


def test_coxcp_finds_the_best_prices_of_a_cox_market(rng):
    policy = make_policy(
        "coxcp", n_features=2, price_max=2, seed=0, first_episode=30_000, exploration=1e-9
    )
    policy.update(*cox_offers(rng, 30_000))
    X = rng.uniform(-0.5, 0.5, (50, 2))
    prices, risks = policy.price(X), np.exp(X @ BETA)
    best_revenue = np.exp(-0.5) / np.sqrt(2 * risks)
    assert np.mean(prices * np.exp(-(prices**2) * risks) / best_revenue) > 0.97


def test_coxcp_goes_low_when_nothing_has_sold(rng):
    policy, X = make_policy("coxcp", n_features=1, price_max=200, seed=0), rng.random((256, 1))
    policy.update(X, policy.price(X), np.zeros(256))
    assert np.median(policy.price(X)) == 1


def test_deep_c_credits_the_cells_whose_corners_bracket_the_price(rng):
    policy = make_policy("deep-c", n_features=2, price_max=1, seed=0, parts=3, reach=1.5, gamma=99)
    U, prices = rng.random((40, 2)), rng.random(40)
    policy._learn(U, prices, np.ones(40))
    sides = list(itertools.pairwise(np.linspace(-1.5, 1.5, 4)))
    for box, ranges in enumerate(itertools.product(sides, sides)):
        factors = np.exp((U - 0.5) @ np.transpose(list(itertools.product(*ranges))))
        for part in range(3):
            low, high = part / 3 * factors.min(axis=1), (part + 1) / 3 * factors.max(axis=1)
            held = (low <= prices) & (prices <= high)
            assert policy._visits[box, part] == held.sum()
            assert policy._revenue[box, part] == pytest.approx(prices[held].sum())


def test_deep_c_closes_in_on_a_known_valuation():
    market = CurveMarket(
        1, 10, lambda rng, n: rng.random((n, 1)), lambda X, p: p < 6 * np.exp(0.4 * (X[:, 0] - 0.5))
    )
    policy = make_policy("deep-c", n_features=1, price_max=10, seed=0, parts=16)
    run = simulate(market, policy, 4000, 0)
    assert run.regret[-1000:].sum() < 0.15 * run.oracle_revenue[-1000:].sum()


def test_deep_c_says_when_it_has_too_little_memory():
    with pytest.raises(InputError, match=r"8\^13 cells for 12 features"):
        make_policy("deep-c", n_features=12, price_max=1, parts=8)


def test_only_the_windowed_logistic_recovers_from_a_fall():
    def late_loss(name):
        policy = make_policy(name, n_features=3, price_max=7, seed=0)
        run = simulate(make_market("sudden_fall"), policy, 14_000, 0)
        return run.regret[-1000:].sum() / run.oracle_revenue[-1000:].sum()

    assert late_loss("logistic-window") < 0.1 < 0.3 < late_loss("logistic")
