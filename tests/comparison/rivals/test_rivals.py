"""Each rival on a market that meets its own assumptions."""

import numpy as np
import pytest
from project import REFERENCE, plan
from scipy import stats
from shared_oracle import simulate_with_shared_oracle

from pricelearn import load, make_market, make_policy, simulate
from pricelearn.paper.estimators.dnn import NeighborMean
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.simulation.loop import draw_customers
from pricelearn.simulation.oracle import best_prices
from pricelearn.simulation.oracles.fixed_price import BestFixedPrice
from pricelearn.simulation.oracles.true_form import TrueFormLearner
from pricelearn.simulation.random_utility import RandomUtilityMarket
from pricelearn.simulation.registry import policy_factory

SUITE = ["paper", "linear", "non_additive", "discontinuous", "two_humped", "sparse", "uneven_noise"]


class SeparableDemand:
    """Smooth, separable, and with revenue concave in the price."""

    n_features, price_max = 1, 1.0

    def contexts(self, rng, n):
        return rng.random((n, 1))

    def sale_probability(self, X, prices):
        return np.clip(0.75 + 0.25 * np.sin(6 * X[:, 0]) - 0.8 * prices, 0, 1)


CURVED = RandomUtilityMarket(
    1,
    5.0,
    lambda rng, n: rng.random((n, 1)),
    lambda X: 2.5 + np.sin(6 * X[:, 0]),
    stats.norm(0, 0.4),
)
LINEAR = make_market("linear")


@pytest.mark.parametrize(
    ("name", "market"),
    [
        ("zooming", CURVED),
        ("abe", CURVED),
        ("separable", SeparableDemand()),
        ("forest", CURVED),
        ("rmlp2-published", LINEAR),
        ("explore-then-ucb", LINEAR),
        ("isotonic", LINEAR),
        ("vape", LINEAR),
        ("logistic", CURVED),
        ("boosted", CURVED),
        ("logistic-thompson", LINEAR),
    ],
)
def test_average_regret_falls(name, market):
    told = {"n_features": market.n_features, "price_max": market.price_max, "seed": 1}
    regret = simulate_with_shared_oracle(market, make_policy(name, **told), 25_400, 0).regret
    uniform = simulate_with_shared_oracle(market, make_policy("uniform", **told), 2000, 0).regret
    assert regret[12_600:].mean() < 0.7 * regret[:1400].mean()
    assert regret[12_600:].mean() < 0.35 * uniform.mean()


def test_published_rmlp2_explores_once_per_episode():
    policy = make_policy("rmlp2-published", n_features=3, price_max=6, seed=0)
    explored = simulate(make_market("linear"), policy, 20, 0).exploring
    assert np.flatnonzero(explored).tolist() == [0, 1, 3, 6, 10, 15]


def test_references_agree_with_an_independent_implementation():
    market = make_market("paper")
    uniform = make_policy("uniform", n_features=3, price_max=6.5, seed=1)
    fixed = BestFixedPrice(draw_customers(market, 51_000, 0)[0], 1)
    regrets = [simulate(market, policy, 51_000, 0).regret.sum() for policy in (uniform, fixed)]
    assert regrets == pytest.approx([60_800, 30_200], rel=0.02)


@pytest.mark.parametrize("name", SUITE)
def test_the_true_form_oracle_learns_each_market(name):
    market = make_market(name)
    run = simulate(market, TrueFormLearner(draw_customers(market, 8000, 0)[0], 1), 8000, 0)
    assert run.regret[4000:].sum() < 0.03 * run.oracle_revenue[4000:].sum()
    assert run.regret.min() > -1e-3


def share_lost(name, market, horizon=20_000, **settings):
    market = make_market(market)
    told = {"n_features": market.n_features, "price_max": market.price_max, "seed": 1}
    run = simulate(market, make_policy(name, **told, **settings), horizon, 0)
    return run.regret.sum() / run.oracle_revenue.sum()


@pytest.mark.parametrize(
    ("name", "market", "untuned"),
    [
        pytest.param("logistic", "diamonds", 0.700, marks=pytest.mark.slow),
        ("logistic", "hotel", 0.656),
        pytest.param("boosted", "diamonds", 0.564, marks=pytest.mark.slow),
        ("boosted", "hotel", 0.556),
    ],
)
def test_the_analysts_rivals_earn_more_than_untuned_versions_did(name, market, untuned):
    assert 1 - share_lost(name, market, 20_000 if market == "diamonds" else 15_402) > untuned


@pytest.mark.parametrize("name", ["logistic", "boosted"])
def test_the_analysts_rivals_find_prices_far_below_the_top(name):
    assert share_lost(name, "loose_top", 6000) < 0.2


@pytest.mark.parametrize("name", ["logistic", "boosted"])
def test_the_analysts_rivals_learn_from_a_log_that_they_did_not_price(name, rng):
    X, prices = rng.random((6000, 1)), rng.uniform(0, 5, 6000)
    market, policy = CURVED, make_policy(name, n_features=1, price_max=5, seed=0)
    policy.update(X, prices, rng.random(6000) < market.sale_probability(X, prices))
    run = simulate(market, policy, 500, 0)
    assert run.regret.sum() < 0.08 * run.oracle_revenue.sum()


def test_vape_settles_on_the_best_offset_for_each_mean():
    market = make_market("linear")
    policy = make_policy("vape", n_features=3, price_max=market.price_max, seed=1)
    run = simulate(market, policy, 20_000, 0)
    best = best_prices(market, draw_customers(market, 20_000, 0)[0].X[-2000:])[0]
    assert np.median(np.abs(run.prices[-2000:] / best - 1)) < 0.1


@pytest.mark.parametrize("name", ["forest", "isotonic"])
def test_the_tournament_runs_what_make_policy_gives(name):
    entered = plan().runs["linear", name].policy.settings
    assert entered == policy_factory(name).settings_type().model_dump(mode="json")


@pytest.mark.parametrize("name", ["tdnn", "dnn", "linear", "rmlp2"])
def test_the_papers_four_keep_its_schedule(name):
    settings = make_policy(name, n_features=3, price_max=1).settings
    assert settings.lengths(0, 3) == Schedule().lengths(0, 3) == (200, 96)


def test_a_forest_from_the_first_release_keeps_its_bandwidth():
    saved = load(REFERENCE / "format1/forest.npz").settings
    assert (saved.bandwidth_factor, saved.feature_share) == (1, 0.5)


def test_the_bandwidth_factor_scales_only_the_default(rng):
    def bandwidth(**settings):
        policy = make_policy("tdnn", n_features=1, price_max=13, bandwidth_factor=0.5, **settings)
        return policy.fit_curve(rng.normal(size=32), np.arange(32) % 2).bandwidth

    assert [bandwidth(), bandwidth(bandwidth=3)] == pytest.approx([3, 1.5])


@pytest.mark.parametrize("standardise", [True, False])
def test_only_standardised_neighbours_ignore_a_features_unit(standardise, rng):
    X, y = rng.random((200, 2)), rng.random(200)
    plain, stretched = (
        NeighborMean(2, standardise=standardise).fit(Z, y).predict(Z) for Z in (X, X * [1, 1024])
    )
    assert np.allclose(plain, stretched) == standardise


@pytest.mark.parametrize("seed", range(3))
def test_one_free_sale_does_not_trap_the_prices_below_it(seed, rng):
    policy = make_policy("logistic", n_features=1, price_max=5, seed=seed)
    policy.update(rng.random((100, 1)), [0] + [5] * 99, [1] + [0] * 99)
    run = simulate(CURVED, policy, 1500, 0)
    assert run.regret[500:].sum() < 0.15 * run.oracle_revenue[500:].sum()
