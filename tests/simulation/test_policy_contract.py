"""What every built-in policy promises, in a simulation and outside one."""

import warnings

import numpy as np
import pandas as pd
import pytest
from project import REFERENCE
from scipy import sparse
from sklearn.linear_model import Ridge

from pricelearn import DataWarning, InputError, load, make_market, make_policy, simulate
from pricelearn.core.storage import read_archive, write_archive
from pricelearn.simulation import loop
from pricelearn.simulation.catalogue import POLICIES

MARKET = make_market("paper")
STORED = REFERENCE / "format1"
COLUMNS = ["age", "size", "visits"]
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=POLICIES)
def name(request):
    return request.param


def extra(name):
    return {"regressor": Ridge()} if name == "algorithm1" else {}


def new(name, seed=1, n_features=3):
    # In runs this short, CoxCP's default leaves it at the mercy of one lucky sale.
    settings = {"exploration": 0.5} if name == "coxcp" else extra(name)
    return make_policy(name, n_features=n_features, price_max=6.5, seed=seed, **settings)


def play(policy, horizon=700, seed=0):
    return loop.play(*loop.draw_customers(MARKET, horizon, seed), policy, batch_size=23)[0]


def test_prices_depend_on_the_seed_alone(name):
    first, again, other = (play(new(name, seed), 300) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_takes_any_number_of_rows_without_feedback(name, rng):
    policy = new(name)
    for rows in (0, 1, 3000, 2):
        prices = policy.price(rng.random((rows, 3)).tolist() or np.empty((0, 3)))
        assert prices.shape == (rows,)
        assert ((prices >= 0) & (prices <= 6.5)).all()
    policy.update(np.empty((0, 3)), [], [])


@pytest.mark.parametrize("sold", [0, 1])
@pytest.mark.parametrize("n_features", [1, 4])
def test_survives_one_outcome_and_degenerate_features(name, sold, n_features, rng):
    policy = new(name, n_features=n_features)
    for _ in range(12):
        x = rng.random(50)
        X = np.column_stack([np.full(50, 0.1), x, x, x > 0.9])[:, :n_features]
        prices = policy.price(X)
        assert ((prices >= 0) & (prices <= 6.5)).all()
        policy.update(X, prices, np.full(50, sold))


def test_learns_from_late_shuffled_and_partial_outcomes(name, rng):
    policy, waiting = new(name, n_features=2), np.empty((0, 3))
    for _ in range(60):
        X = rng.random((100, 2))
        prices = policy.price(X)
        due, waiting = np.array_split(rng.permutation(waiting), 2)
        policy.update(due[:, :2], due[:, 2], due[:, 2] < rng.normal(2.2, 0.4, len(due)))
        waiting = np.vstack([waiting, np.column_stack([X, prices])[:70]])
    uniform_revenue = (2.2**2 + 0.4**2) / 2 / 6.5
    prices = policy.price(rng.random((150, 2)))
    revenue = np.mean(prices * (prices < rng.normal(2.2, 0.4, (200, 150))))
    assert (revenue > 1.6 * uniform_revenue) == (name != "uniform")


@pytest.mark.parametrize("horizon", [0, 50, 700])
def test_a_reloaded_policy_goes_on_with_the_same_prices(name, horizon, tmp_path, rng):
    policy = new(name)
    if horizon:
        play(policy, horizon)
    X = MARKET.contexts(rng, 9)
    unanswered = policy.price(X)
    policy.save(tmp_path / "policy")
    copy = load(tmp_path / "policy", **extra(name))
    for either in (policy, copy):
        either.update(X, unanswered, unanswered < 2)
    np.testing.assert_array_equal(play(copy, 500, 1), play(policy, 500, 1))


# `adaptive` is refitted on loading, so its prices have a test of their own.
@pytest.mark.parametrize("name", sorted(set(np.load(STORED / "prices.npz")) - {"X", "adaptive"}))
def test_a_policy_saved_in_format_1_still_gives_its_prices(name):
    recorded = np.load(STORED / "prices.npz")
    policy = load(STORED / f"{name}.npz", **extra(name))
    np.testing.assert_allclose(policy.price(recorded["X"]), recorded[name], atol=1e-3)


@pytest.mark.parametrize(
    ("version", "name"),
    [
        *((2, name) for name in ["logistic", "boosted", "vape"]),
        *((3, name) for name in ["logistic-window", "coxcp", "deep-c"]),
        *((5, name) for name in ["adaptive", "logistic-thompson"]),
        *((6, name) for name in ["adaptive", "ilpr", "dip"]),
    ],
)
def test_a_policy_saved_in_a_later_format_still_gives_its_prices(version, name):
    folder = STORED.with_name(f"format{version}")
    recorded = np.load(folder / "prices.npz")
    X = pd.DataFrame(recorded["X"], columns=COLUMNS)[COLUMNS[::-1]]
    np.testing.assert_allclose(load(folder / f"{name}.npz").price(X), recorded[name], atol=1e-3)


@pytest.mark.filterwarnings("ignore:.*best prices lie outside")
@pytest.mark.parametrize("version", [2, 3])
def test_an_earlier_adaptive_policy_keeps_its_offers_and_its_estimates(version, tmp_path):
    folder = STORED.with_name(f"format{version}")
    recorded, policy = np.load(folder / "adaptive_estimates.npz"), load(folder / "adaptive.npz")
    X = pd.DataFrame(recorded["X"], columns=COLUMNS)[COLUMNS[::-1]]
    np.testing.assert_allclose(policy.sale_probability(X, 1.5), recorded["chances"], atol=0.03)
    np.testing.assert_allclose(policy.best_price(X), recorded["best"], rtol=0.03)
    policy.save(tmp_path / "policy.npz")
    old, new = (
        np.load(path)["history"] for path in (folder / "adaptive.npz", tmp_path / "policy.npz")
    )
    np.testing.assert_array_equal(new[:, :-1], old)


def test_customers_need_no_features(name, tmp_path):
    market, policy = make_market("beta_2_2"), new(name, n_features=0)
    market.price_max = policy.price_max
    simulate(market, policy, 400, 0)
    policy.save(tmp_path / "policy")
    nobody = pd.DataFrame(index=range(3))
    prices = load(tmp_path / "policy", **extra(name)).price(nobody)
    np.testing.assert_array_equal(prices, policy.price([[], [], []]))


def test_columns_are_matched_by_name_also_after_loading(name, rng, tmp_path):
    policy, twin = new(name), new(name)
    for order in [COLUMNS, *(rng.permutation(COLUMNS) for _ in range(6))]:
        X = MARKET.contexts(rng, 100)
        table = pd.DataFrame(X, columns=COLUMNS)[order]
        prices = policy.price(table)
        np.testing.assert_array_equal(prices, twin.price(X))
        policy.update(table, prices, prices < 1 + 4 * X[:, 0])
        twin.update(X, prices, prices < 1 + 4 * X[:, 0])
        policy.save(tmp_path / "policy")
        policy = load(tmp_path / "policy", **extra(name))
    for unnamed in (X, pd.DataFrame(X)):
        np.testing.assert_array_equal(policy.price(unnamed), twin.price(X))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["age", "size"], r"\(missing: 'visits'\)"),
        (["age", "size", "visits", "id"], r"\(new: 'id'\)"),
        (["age", "Size", "visits"], "missing: 'size'; new: 'Size'"),
        (["age", "age", "visits"], "missing: 'size'; new: 'age'"),
    ],
)
def test_missing_and_new_columns_are_named(name, columns, message):
    policy = new(name)
    policy.price(pd.DataFrame(np.ones((2, 3)), columns=COLUMNS))
    wrong = pd.DataFrame(np.ones((2, len(columns))), columns=columns)
    with pytest.raises(InputError, match=message):
        policy.price(wrong)
    with pytest.raises(InputError, match=message):
        policy.update(wrong, [1, 2], [1, 0])


def test_a_refused_table_does_not_set_the_columns():
    policy = new("adaptive")
    with pytest.raises(InputError, match="only 0 and 1"):
        policy.update(pd.DataFrame(np.ones((1, 3)), columns=list("abc")), [1], [2])
    assert policy.price(pd.DataFrame(np.ones((1, 3)), columns=COLUMNS)).shape == (1,)


def test_estimates_match_columns_too(rng):
    policy, X = new("adaptive"), pd.DataFrame(rng.random((400, 3)), columns=COLUMNS)
    prices = rng.uniform(0, 6, 400)
    policy.update(X, prices, prices < 1 + 4 * X["age"])
    swapped = X[COLUMNS[::-1]]
    np.testing.assert_array_equal(policy.best_price(swapped), policy.best_price(X))
    np.testing.assert_array_equal(
        policy.sale_probability(swapped, 3), policy.sale_probability(X, 3)
    )


@pytest.mark.parametrize("rows", [1, 60])
def test_prices_in_cents_draw_a_warning(name, rows, rng):
    prices = rng.uniform(1, 5, rows)
    with pytest.warns(DataWarning) as caught:
        new(name).update(rng.random((rows, 3)), 100 * prices, prices < 3)
    assert "above price_max (6.5)" in str(caught[0].message) and caught[0].filename == __file__


def test_a_lot_in_cents_is_left_out(name, rng):
    policy, twin, prices = new(name), new(name), rng.uniform(1, 5, 300)
    with pytest.warns(DataWarning, match="were left out"):
        policy.update(rng.random((300, 3)), 100 * prices, prices < 3)
    np.testing.assert_array_equal(play(policy, 100), play(twin, 100))


def test_a_history_just_above_the_top_is_learnt(rng):
    policy, prices = new("adaptive"), rng.uniform(7, 12, 200)
    with pytest.warns(DataWarning, match="were learnt"):
        policy.update(rng.random((200, 3)), prices, prices < 10)
    assert policy.sale_probability(rng.random((5, 3)), 8).min() > 0.8


@pytest.mark.parametrize("value", [np.nan, "tall"])
def test_an_unusable_column_is_named(value):
    with pytest.raises(InputError, match="X's column 'size'"):
        new("adaptive").price(pd.DataFrame([[1, value, 1]], columns=COLUMNS))


def test_a_series_of_costs_is_matched_by_its_labels():
    X, costs = pd.DataFrame(np.ones((3, 3)), columns=COLUMNS), pd.Series([0.5, 2.5, 4.5])
    assert new("adaptive").best_price(X[::-1], cost=costs).tolist() == [5.5, 4.5, 3.5]


def test_some_prices_above_the_top_draw_none(rng):
    policy, prices = new("adaptive"), rng.uniform(1, 12, 60)
    policy.update(rng.random((60, 3)), prices, prices < 3)
    policy.update(rng.random((1, 3)), [9], [0])
    assert policy.best_price(rng.random((5, 3))).max() < 4


def test_bad_input_is_named_and_changes_nothing(name, rng):
    policy, twin = new(name), new(name)
    play(policy, 130), play(twin, 130)
    X, prices, sold = rng.random((4, 3)), np.ones(4), np.ones(4)
    for arguments, message in [
        ((X[:, :2], prices, sold), r"X must have shape \(rows, 3\)"),
        ((X * [1, np.nan, 1], prices, sold), "X holds NaN"),
        ((X, prices[:3], sold), "prices must have shape"),
        ((X, [1, 1, np.inf, 1], sold), "prices holds NaN or infinity in row 2"),
        ((X, -prices, sold), "must not be negative"),
        ((X, prices, [0, 1, 2, 1]), "only 0 and 1, but row 2 is 2"),
        ((X, prices, ["yes"] * 4), "sold must be an array of real numbers"),
    ]:
        with pytest.raises(InputError, match=message):
            policy.update(*arguments)
    for wrong in (X[0], X * np.nan):
        with pytest.raises(InputError, match="X"):
            policy.price(wrong)
    np.testing.assert_array_equal(play(policy, 200), play(twin, 200))


def test_a_saved_file_cannot_choose_what_is_imported(tmp_path):
    new("uniform").save(tmp_path / "policy")
    header, arrays = read_archive(tmp_path / "policy", "policy")
    write_archive(tmp_path / "policy", "policy", header | {"name": "builtins:dict"}, arrays)
    with pytest.raises(InputError, match="not built in"):
        load(tmp_path / "policy")


def test_a_sparse_matrix_gets_the_prices_of_its_dense_form(name, rng):
    policy, twin, X = new(name), new(name), np.eye(3)[rng.integers(3, size=150)]
    for _ in range(2):
        prices = policy.price(sparse.csr_matrix(X))
        np.testing.assert_array_equal(prices, twin.price(X))
        policy.update(sparse.csr_array(X), prices, prices < 3)
        twin.update(X, prices, prices < 3)


def test_no_setting_can_be_assigned_to(name):
    policy = new(name)
    for key in ["settings", "price_max", "price_floor", "cost", *policy.settings_type.model_fields]:
        for target in (policy, policy.settings):
            with pytest.raises(InputError, match=f"{key} cannot be changed"):
                setattr(target, key, 1)
    policy.label = "A user's own note"


def test_a_call_may_bring_its_own_ladder(rng):
    problem = {"n_features": 3, "price_max": 6.5, "seed": 1}
    own = make_policy("adaptive", **problem, price_ladder=[1, 2.5, 4])
    other = make_policy("adaptive", **problem, price_ladder=[5, 6])
    X = rng.random((300, 3))
    for _ in range(2):
        drawn = other.price(X, price_ladder=np.array([4, 1, 2.5]), return_propensity=True)
        np.testing.assert_array_equal(drawn, own.price(X, return_propensity=True))
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            best = other.best_price(X, price_ladder=[1, 2.5, 4])
            np.testing.assert_array_equal(best, own.best_price(X))
        for policy in (own, other):
            policy.update(X, drawn[0], drawn[0] < 2 + 3 * X[:, 0])
    assert set(other.price(X)) <= {5, 6}
    for wrong, message in [([], "at least 1"), ([1, 7], "exceeds price_max"), ([-1], "greater")]:
        with pytest.raises(InputError, match=message):
            other.price(X, price_ladder=wrong)
