"""Markets that change over time or hide something, and the oracle on them."""

import numpy as np
import pytest

from pricelearn import InputError, make_market, make_policy, simulate
from pricelearn.simulation.loop import draw_customers
from pricelearn.simulation.oracle import best_common_price, best_prices_for, oracle_revenue

TRADE = ["steady", "sudden_fall", "steady_rise", "proportional", "segments", "few_buyers"]


def some_customers(name, times_the_top):
    market = make_market(name)
    market = make_market(name, price_max=times_the_top * market.price_max)
    return draw_customers(market, 20_000, 0)[0][np.arange(0, 20_000, 500)]


def brute_force(customers):
    """Revenue by price and customer, at prices a thousandth apart in ratio."""
    top, demand = customers.market.price_max, customers.demand()
    grid = top * np.exp(-np.arange(0, np.log(top / 0.05), 0.001))
    return np.array([price * demand(price) for price in grid])


@pytest.mark.parametrize("times_the_top", [1, 400])
@pytest.mark.parametrize("name", [*TRADE, "loose_top"])
def test_the_oracles_match_brute_force(name, times_the_top):
    customers = some_customers(name, times_the_top)
    revenues = brute_force(customers)
    prices, best = best_prices_for(customers)
    np.testing.assert_allclose(best, revenues.max(axis=0), rtol=1e-4)
    np.testing.assert_allclose(best, prices * customers.chances(prices))
    fixed = best_common_price(customers)
    earned = fixed * customers.demand()(fixed).mean()
    assert earned == pytest.approx(revenues.mean(axis=1).max(), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "levels"),
    [("sudden_fall", [1, 1, 0.7, 0.7]), ("steady_rise", [1, 1.25, 1.25, 1.5])],
)
def test_revenue_follows_the_level_of_valuations(name, levels):
    steady, drifting = (
        best_prices_for(draw_customers(make_market(m), 20_000, 0)[0][[0, 9999, 10_000, -1]])[1]
        for m in ("steady", name)
    )
    np.testing.assert_allclose(drifting / steady, levels, rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("paper", {}),
        ("paper", {"n_features": 10}),
        ("paper", {"price_max": 3000}),
        ("paper", {"noise_power": 0}),
        ("two_humped", {}),
        ("discontinuous", {}),
    ],
)
def test_the_oracle_by_mean_is_the_oracle_by_customer(name, settings):
    market = make_market(name, **settings)
    customers, _ = draw_customers(market, 6000, 0)
    # At a corner of revenue, as under uniform noise, the search itself is no more exact.
    has_corner = settings.get("noise_power") == 0
    tolerance = market.price_max * (1e-6 if has_corner else 1e-9)
    np.testing.assert_allclose(
        oracle_revenue(customers), best_prices_for(customers)[1], rtol=0, atol=tolerance
    )


def test_most_of_the_few_buyers_buy_at_no_price():
    customers = draw_customers(make_market("few_buyers"), 5000, 0)[0]
    assert customers.demand()(0.0).mean() == pytest.approx(0.2, abs=0.01)


class HiddenValuations:
    n_features, price_max = 1, 1.0

    def arrivals(self, rng, n):
        return np.zeros((n, 1)), rng.uniform(0.2, 0.9, n)

    def sale_probability(self, X, prices, valuations):
        return prices <= valuations


def test_the_oracle_of_a_users_market_knows_what_is_hidden():
    policy = make_policy("uniform", n_features=1, price_max=1, seed=0)
    run = simulate(HiddenValuations(), policy, 300, 0)
    valuations = draw_customers(HiddenValuations(), 300, 0)[0].hidden
    np.testing.assert_allclose(run.oracle_revenue, valuations, atol=1e-6)
    np.testing.assert_array_equal(run.sold, run.prices <= valuations)


@pytest.mark.parametrize("arrivals", [np.zeros((9, 1)), (np.zeros((9, 1)), np.zeros(8))])
def test_arrivals_of_the_wrong_form_are_named(arrivals):
    market = HiddenValuations()
    market.arrivals = lambda rng, n: arrivals
    with pytest.raises(InputError, match=r"must return \(X, hidden\)"):
        draw_customers(market, 9, 0)
