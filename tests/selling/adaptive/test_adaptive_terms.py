"""What a seller may ask of the adaptive policy: limits, costs, a ladder and propensities."""

import numpy as np
import pytest
from scipy import stats

from pricelearn import InputError, make_market, make_policy, simulate
from pricelearn.comparison.markets.trade import CurveMarket

PAPER = make_market("paper")
WIDE = CurveMarket(
    3, 6.5, PAPER.contexts, lambda X, prices: stats.logistic.sf(prices, 2.5 + X[:, 0], 0.6)
)
LADDER = [0.99, 1.49, 1.99, 2.49, 2.99, 3.99, 5.99]
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*best prices lie outside")


def adaptive(**settings):
    return make_policy("adaptive", n_features=3, price_max=6.5, seed=1, **settings)


def taught(rng, rows, **settings):
    policy, X, prices = adaptive(**settings), WIDE.contexts(rng, rows), rng.uniform(0, 6.5, rows)
    policy.update(X, prices, rng.random(rows) < WIDE.sale_probability(X, prices))
    return policy


def margins(X, prices, cost):
    return (prices - cost) * WIDE.sale_probability(X, prices)


def test_floor_and_cap_hold_from_the_first_customer(rng):
    policy = adaptive(price_floor=1.1, price_cap=2.3)
    prices = simulate(PAPER, policy, 1000, 0).prices
    assert prices.min() >= 1.1 and prices.max() <= 2.3
    X, floors = PAPER.contexts(rng, 100), np.linspace(0, 2, 100)
    for quote in (policy.price, policy.best_price):
        prices = quote(X, price_floor=floors, price_cap=2)
        assert ((prices >= np.maximum(floors, 1.1)) & (prices <= 2)).all()
    with pytest.raises(InputError, match="exceeds price_cap"):
        policy.price(X, price_floor=3)
    with pytest.raises(InputError, match="exceeds price_cap"):
        adaptive(price_floor=7)


def test_a_limit_that_binds_is_quoted_exactly(rng):
    policy, X = taught(rng, 1000), WIDE.contexts(rng, 50)
    assert set(policy.best_price(X, price_cap=0.99)) == {0.99}
    assert set(policy.best_price(X, price_floor=5.99)) == {5.99}


def test_with_a_cost_it_earns_nearly_the_best_margin(rng):
    policy, X, cost = taught(rng, 8000), WIDE.contexts(rng, 1000), rng.uniform(1, 3, 1000)
    best = np.max([margins(X, price, cost) for price in np.linspace(0, 6.5, 600)], axis=0).sum()
    assert margins(X, policy.best_price(X, cost=cost), cost).sum() > 0.99 * best
    assert margins(X, policy.price(X, cost=cost), cost).sum() > 0.96 * best
    assert margins(X, policy.best_price(X), cost).sum() < 0.8 * best


@pytest.mark.parametrize("rows", [0, 500])
@pytest.mark.parametrize("ladder", [None, LADDER])
def test_no_quote_is_below_cost(rows, ladder, rng):
    policy, X = taught(rng, rows, price_ladder=ladder), WIDE.contexts(rng, 700)
    for cost in (4.2, np.linspace(0, 5.99, 700)):
        for quote in (policy.price, policy.best_price):
            prices = quote(X, cost=cost)
            assert ((prices >= cost) & (prices <= 6.5)).all()
            assert ladder is None or set(prices) <= set(ladder)


def test_on_a_ladder_it_earns_nearly_what_the_best_rungs_do():
    run = simulate(WIDE, adaptive(price_ladder=LADDER[::-1]), 5000, 0)
    X = WIDE.contexts(np.random.default_rng(0), 20_000)
    best = np.max([margins(X, price, 0) for price in LADDER], axis=0).mean()
    assert set(run.prices) <= set(LADDER)
    assert (run.oracle_revenue - run.regret).mean() > 0.95 * best


@pytest.mark.parametrize("rows", [0, 150])
def test_propensities_are_the_frequencies_of_the_rungs(rows, rng):
    policy, X = taught(rng, rows, price_ladder=LADDER), np.full((100_000, 3), 0.5)
    prices, propensities = policy.price(X, price_cap=4, cost=1, return_propensity=True)
    rungs, first, counts = np.unique(prices, return_index=True, return_counts=True)
    assert rungs.tolist() == LADDER[1:-1]
    assert propensities[first].sum() == pytest.approx(1, abs=1e-4)
    expected = len(X) * propensities[first] / propensities[first].sum()
    assert stats.chisquare(counts, expected).pvalue > 0.001


@pytest.mark.parametrize("settings", [{"without": ["exploration"]}, {"price_floor": 5}])
def test_a_price_that_is_not_drawn_has_propensity_one(settings, rng):
    policy = taught(rng, 300, price_ladder=LADDER, **settings)
    assert set(policy.price(WIDE.contexts(rng, 9), return_propensity=True)[1]) == {1}


@pytest.mark.parametrize(
    ("settings", "arguments", "message"),
    [
        ({}, {"cost": [1, 7]}, r"cost \(7\) exceeds price_cap or price_max \(6.5\) in row 1"),
        ({}, {"cost": -1}, "cost must not be negative"),
        ({}, {"cost": [1, np.nan]}, "cost holds NaN"),
        ({}, {"cost": [1, 1, 1]}, "cost must have shape"),
        ({}, {"return_propensity": True}, "needs a price_ladder"),
        ({"price_ladder": [1, 2]}, {"cost": [1, 2.5]}, "no price from 2.5 to 6.5.*row 1"),
        ({"price_ladder": [1, 2], "price_floor": 3}, {}, "no price from 3 to 6.5"),
        ({"price_ladder": [1, 7]}, {}, "price_ladder has 7, which exceeds price_max"),
        ({"price_ladder": []}, {}, "price_ladder"),
        ({"price_ladder": [-1, 2]}, {}, "price_ladder"),
        ({"price_ladder": [np.nan, 2]}, {}, "price_ladder"),
    ],
)
def test_impossible_terms_are_named(settings, arguments, message):
    with pytest.raises(InputError, match=message):
        adaptive(**settings).price(np.zeros((2, 3)), **arguments)
