import numpy as np
import pytest
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.neighbors import KNeighborsRegressor

from pricelearn import (
    DataWarning,
    InputError,
    NadarayaWatson,
    TDNNRegressor,
    load,
    make_market,
    make_policy,
    simulate,
)
from pricelearn.paper.estimators.dnn import NeighborMean
from pricelearn.paper.estimators.noise_tuning import cross_validate_kernel
from pricelearn.paper.policies.schedule import Schedule

PAPER = {"n_features": 3, "price_max": 6.5, "seed": 1}


def run(policy, horizon=1500, batch_size=None):
    return simulate(make_market("paper"), policy, horizon, 0, batch_size)


def test_exploration_follows_the_papers_timetable():
    expected = np.concatenate([np.arange(n) < int((3 * n) ** (5 / 7)) for n in (200, 400, 800)])
    np.testing.assert_array_equal(run(make_policy("linear", **PAPER), 1400).exploring, expected)


def test_an_exact_power_is_not_rounded_down():
    assert Schedule(first_episode=2000, exploration_exponent="features").lengths(0, 4)[1] == 400


@pytest.mark.parametrize("name", ["dnn", "tdnn", "linear", "rmlp2"])
def test_vectorising_changes_no_price(name):
    whole, single = (run(make_policy(name, **PAPER), 900, size) for size in (None, 1))
    np.testing.assert_allclose(whole.prices, single.prices, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "regressor"), [("tdnn", TDNNRegressor()), ("linear", LinearRegression())]
)
def test_a_scikit_learn_regressor_gives_the_built_in_policy(name, regressor):
    general = make_policy("algorithm1", regressor=regressor, **PAPER)
    np.testing.assert_allclose(
        run(general).prices, run(make_policy(name, **PAPER)).prices, atol=1e-6
    )


def test_a_users_regressor_is_seeded_and_asked_for_on_loading(tmp_path, rng):
    forest = RandomForestRegressor(5)
    policy = make_policy("algorithm1", regressor=forest, residuals="leave_one_out", **PAPER)
    run(policy, 150)
    policy.save(tmp_path / "policy")
    with pytest.raises(InputError, match="regressor="):
        load(tmp_path / "policy")
    X = rng.random((9, 3))
    np.testing.assert_array_equal(
        load(tmp_path / "policy", regressor=forest).price(X), policy.price(X)
    )


def test_late_shuffled_and_rounded_outcomes_teach_the_same(rng):
    X, later = rng.random((96, 3)), rng.random((20, 3))
    prompt, late = (make_policy("tdnn", **PAPER) for _ in range(2))
    prices = prompt.price(X)
    sold = prices < 3 * X[:, 0]
    prompt.update(X, prices, sold)
    late.price(X)
    early_prices = late.price(later)
    late.update(later, early_prices, np.ones(20))
    for rows in np.array_split(rng.permutation(96), 5):
        late.update(X[rows], prices[rows].round(2), sold[rows])
    np.testing.assert_array_equal(late.price(later), prompt.price(later))


def test_outcomes_that_match_no_offer_are_announced(rng):
    policy, X = make_policy("tdnn", **PAPER), rng.random((50, 3))
    with pytest.warns(DataWarning, match="match none of its offers"):
        policy.update(X.round(3), policy.price(X), np.ones(50))


def test_a_regressor_that_needs_more_rows_waits_for_them(rng):
    policy = make_policy("algorithm1", regressor=KNeighborsRegressor(20), **PAPER)
    X = rng.random((96, 3))
    prices = policy.price(X)
    policy.update(X[:12], prices[:12], prices[:12] < 3)
    assert np.ptp(policy.price(np.zeros((9, 3)))) > 0
    policy.update(X[12:], prices[12:], prices[12:] < 3)
    assert np.ptp(policy.price(np.zeros((9, 3)))) == 0


def test_a_subclass_is_not_saved_as_its_parent(tmp_path):
    class Mine(type(make_policy("linear", **PAPER))):
        pass

    with pytest.raises(InputError, match="Mine is not built in"):
        Mine(**PAPER).save(tmp_path / "policy")


def test_rmlp2_recovers_a_gaussian_scale(rng):
    X, prices = rng.random((400_000, 3)), rng.uniform(0, 6.5, 400_000)
    sold = 2 + X.sum(axis=1) + rng.normal(0, 0.6, 400_000) > prices
    rule = make_policy("rmlp2", **PAPER).fit_rule(X, prices, 1.0 * sold)
    assert rule.curve.scale == pytest.approx(0.6, rel=0.03)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("tdn", {}, "did you mean 'tdnn'"),
        ("tdnn", {"windw": 1}, "unknown key 'windw'.*'window'"),
        ("tdnn", {"scale_ratio": 1}, "scale_ratio"),
        ("dnn", {"kernel_order": 3}, "kernel_order"),
        ("dnn", {"price_max": np.inf}, "price_max"),
        ("dnn", {"bandwidth": True}, "bandwidth"),
    ],
)
def test_bad_settings_are_named(name, settings, message):
    with pytest.raises(InputError, match=message):
        make_policy(name, **PAPER | settings)


@pytest.mark.parametrize(
    ("settings", "bandwidth"),
    [({}, 3 / 4), ({"smoothness": 4}, 3 / 2 ** (10 / 9)), ({"bandwidth": 8}, 2)],
)
def test_the_bandwidth_follows_the_smoothness_and_the_top_price(settings, bandwidth, rng):
    policy = make_policy("dnn", n_features=3, price_max=3.25, **settings)
    assert policy.fit_curve(rng.random(1024), np.ones(1024)).bandwidth == pytest.approx(bandwidth)


def test_the_gaussian_noise_step_is_rmlp2s_on_the_policys_own_mean():
    swapped, rmlp2 = (
        make_policy("linear", noise_step="gaussian", **PAPER),
        make_policy("rmlp2", **PAPER),
    )
    np.testing.assert_allclose(run(swapped).prices, run(rmlp2).prices, atol=0.01)


@pytest.mark.parametrize("cross_validate", [False, True])
@pytest.mark.parametrize(("name", "count", "ratio"), [("dnn", 1, {}), ("tdnn", 2, {"ratio": 3})])
def test_a_policys_settings_reach_its_estimator(name, count, ratio, cross_validate, rng):
    settings = {"scale_factor": 0.5} | {f"scale_{key}": value for key, value in ratio.items()}
    policy = make_policy(name, **PAPER, **settings, cross_validate=cross_validate)
    X, prices, sold = rng.random((150, 3)), rng.uniform(0, 6.5, 150), rng.integers(2, size=150)
    mean, offsets = policy.fit_mean(X, prices, sold)
    alone = NeighborMean(count, 0.5, **ratio, cross_validate=cross_validate).fit(X, 6.5 * sold)
    assert mean.scales == alone.scales
    np.testing.assert_allclose(offsets, prices - alone.predict(X))


def test_a_policys_settings_reach_its_noise_curve_and_prices(rng):
    settings = {"kernel_cut": 0.5, "window": 0.7, "solver": "newton_only", "bandwidth": 3}
    policy = make_policy(
        "linear", **PAPER, **settings, cross_validate=True, residuals="leave_one_out"
    )
    X, prices = rng.random((243, 3)), rng.uniform(0, 6.5, 243)
    sold = 1.0 * (prices < 2 + X[:, 0])
    offsets = prices - cross_val_predict(LinearRegression(), X, 6.5 * sold, cv=LeaveOneOut())
    curve = NadarayaWatson(*cross_validate_kernel(offsets, sold, 1, 0.5), 0.5).fit(offsets, sold)
    rule = policy.fit_rule(X, prices, sold)
    np.testing.assert_allclose(rule.curve.cdf(offsets), curve.cdf(offsets), atol=1e-8)
    assert (rule.price_map.window, rule.price_map.solver) == (0.7, "newton_only")


def test_newtons_failures_are_counted_over_all_greedy_offers(rng):
    policy, X = make_policy("linear", **PAPER, window=1e-6), rng.random((96, 3))
    prices = policy.price(X)
    policy.update(X, prices, prices < 3)
    for count in (5, 7):
        policy.price(X[:count])
    assert policy.diagnostics() == {"greedy_offers": 12, "newton_failures": 12}
