from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from pricelearn import InputError, make_market, make_policy, simulate
from pricelearn.simulation.oracle import best_prices
from pricelearn.simulation.random_utility import RandomUtilityMarket
from pricelearn.simulation.runs import Collection, stored_form

PAPER = make_market("paper")


class Constant:
    def __init__(self, value):
        self.value, self.seen = value, []

    def price(self, X):
        assert X.base is None, "a view would reveal later customers"
        self.seen.append(X.copy())
        X[:] = np.nan
        return np.full(len(X), self.value)

    def update(self, X, prices, sold):
        prices[:] = np.nan


def uniform_valuations():
    return RandomUtilityMarket(
        1, 1.0, lambda rng, n: rng.random((n, 1)), lambda X: 0 * X[:, 0], stats.uniform()
    )


def test_regret_is_the_closed_form():
    run = simulate(uniform_valuations(), Constant(0.2), 4000, seed=0, batch_size=500)
    np.testing.assert_allclose(run.regret, 0.25 - 0.2 * 0.8)
    assert run.sold.mean() == pytest.approx(0.8, abs=0.02)


def test_oracle_matches_a_fine_grid(rng):
    market = make_market("paper")
    X, grid = market.contexts(rng, 50), np.linspace(0, 6.5, 100_001)
    brute = (grid * market.noise.sf(grid - market.mean_utility(X)[:, None])).max(axis=1)
    np.testing.assert_allclose(best_prices(market, X)[1], brute, atol=1e-7)


def test_policies_meet_the_same_customers_whatever_the_batch():
    first, second, other_seed = Constant(1), Constant(2), Constant(1)
    runs = [
        simulate(make_market("paper"), policy, 100, seed, size)
        for policy, seed, size in [(first, 3, 7), (second, 3, 100), (other_seed, 4, 100)]
    ]
    np.testing.assert_array_equal(np.vstack(first.seen), second.seen[0])
    assert (runs[0].sold >= runs[1].sold).all()
    assert not np.array_equal(second.seen[0], other_seed.seen[0])


@pytest.mark.parametrize("price", [-0.1, 1.1, np.nan])
def test_an_impossible_price_stops_the_run(price):
    with pytest.raises(InputError, match="the policy"):
        simulate(uniform_valuations(), Constant(price), 10, seed=0)


def test_oracle_is_not_lured_by_a_huge_top_price(rng):
    X = rng.uniform(0, 2, (50, 3))
    usual, huge = (best_prices(make_market("paper", price_max=B), X)[1] for B in (6.5, 2000))
    np.testing.assert_allclose(huge, usual, atol=1e-5)


def test_stored_totals_are_the_sums_of_the_periods(tmp_path):
    policy = make_policy("linear", n_features=3, price_max=6.5, seed=1)
    run = simulate(make_market("paper"), policy, 300, 0)
    described = {"name": "a", "title": "A", "unit": "", "exponent": 1, "policies": {"p": "P"}}
    stored = {"p": [stored_form(run, {"n_features": 3, "diagnostics": {"failures": 2}})]}
    Collection.gather(stored, **described).save(tmp_path / "all")
    runs = Collection.load(tmp_path / "all")
    np.testing.assert_allclose(runs.curves("p"), [run.regret.cumsum()])
    assert runs.share_lost("p") == pytest.approx(run.regret.sum() / run.oracle_revenue.sum())
    assert (runs.n_features, runs.measures) == (
        3,
        {"p": {"seconds": [run.seconds], "failures": [2]}},
    )
    for start, end in [(0, None), (50, 200)]:
        greedy = run.regret[start:end][~run.exploring[start:end]]
        assert runs.exploitation_regret("p", start, end) == pytest.approx([greedy.mean()])
    assert np.isnan(runs.exploitation_regret("p", 0, 50)).all()


def test_the_papers_market_is_as_printed(rng):
    market = make_market("paper")
    X, prices = market.contexts(rng, 1000), rng.uniform(0, 6.5, 1000)
    assert stats.kstest(X.ravel(), stats.uniform(0, 2).cdf).pvalue > 0.01
    expected = stats.beta(2, 2, -0.5).sf(prices - 2 * np.square(X - 1).sum(axis=1))
    np.testing.assert_allclose(market.sale_probability(X, prices), expected, atol=1e-12)


def test_the_oracle_needs_only_the_chance_of_a_sale():
    market = SimpleNamespace(price_max=9, sale_probability=lambda X, p: np.exp(-p / X[:, 0]))
    best = best_prices(market, np.array([[1.0], [4.0]]))
    np.testing.assert_allclose(best, [[1, 4], [1 / np.e, 4 / np.e]], atol=1e-4)


@pytest.mark.parametrize("chance", [-0.1, 1.1, np.nan])
def test_an_impossible_chance_stops_the_run(chance):
    market = SimpleNamespace(
        n_features=1,
        price_max=1,
        contexts=lambda rng, n: np.ones((n, 1)),
        sale_probability=lambda X, prices: np.full(len(X), chance),
    )
    with pytest.raises(InputError, match="sale_probability gave NaN or a value outside"):
        simulate(market, Constant(0.5), 10, seed=0)
