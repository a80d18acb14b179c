"""The adaptive policy when one kind of customer changes."""

import numpy as np
import pytest
from scipy.special import ndtr

from pricelearn import load, make_market, make_policy, simulate
from pricelearn.selling.demand.segment_levels import GRID, Likelihoods, SegmentLevels
from pricelearn.selling.demand.segments import Segments

NONE = Segments.marked_by([])
pytestmark = pytest.mark.filterwarnings("error")


def memberships(X):
    return {tuple(column) for column in NONE.extended(X).members(X).T.tolist()}


@pytest.mark.parametrize("coding", [slice(None), slice(1, None)])
@pytest.mark.parametrize(("unit", "origin"), [(1, 0), (2.5, -1)])
def test_each_region_is_a_segment_whether_or_not_the_first_has_a_column(coding, unit, origin, rng):
    region = rng.integers(5, size=200)
    X = np.column_stack([rng.random(200), origin + unit * np.eye(5)[region, coding]])
    assert memberships(X) == {tuple((region == number).tolist()) for number in range(5)}


def test_a_value_is_a_segment_unless_most_customers_have_it(rng):
    half, most = (rng.random((400, 2)) < [0.5, 0.9]).T
    X = np.column_stack([half, most, rng.integers(3, size=400), np.ones(400)])
    assert memberships(X) == {tuple(column.tolist()) for column in (half, ~half, ~most)}


def test_a_new_segment_leaves_the_levels_of_the_known_ones():
    X = np.array([[1.0, 0], [0, 0], [0, 0], [0, 0]])
    levels = SegmentLevels.steady().extended(X)
    levels.logs[0] = np.log(0.7)
    X = np.vstack([X, [[1, 1]], np.zeros((9, 2))])
    assert len(levels.extended(X).segments) == 2
    np.testing.assert_allclose(levels.extended(X).of(X[:5]), [0.7, 1, 1, 1, 0.7])


def test_two_columns_that_mark_the_same_customers_do_not_both_answer_a_change():
    X = np.ones((10, 2))
    levels = SegmentLevels.steady(Segments.marked_by([((0, 1.0),), ((1, 1.0),)]))
    sharp = np.exp(-((GRID + 0.24) ** 2) / (2 * 0.1**2))
    outcomes = Likelihoods(np.tile(sharp, (10, 1)), GRID[1] - GRID[0], len(GRID) // 2)
    after = levels.after(X, np.zeros(10), np.ones(10, bool), outcomes)
    assert after.of(X[:1]) == pytest.approx(np.exp(-0.24), rel=0.03)


@pytest.mark.parametrize(
    "name", ["segment_falls", pytest.param("segment_rises", marks=pytest.mark.slow)]
)
def test_it_loses_little_of_a_segment_that_has_changed(name):
    market = make_market(name)
    run = simulate(market, make_policy("adaptive", n_features=5, price_max=100, seed=1), 8000, 0)
    changed = market.has_changed(run.features, np.arange(8000))
    assert run.regret[changed].sum() < 0.08 * run.oracle_revenue[changed].sum()


def test_a_log_in_which_a_region_fell_ends_at_its_level_and_is_saved_so(rng, tmp_path):
    X, prices = np.eye(6)[rng.integers(6, size=4000)], rng.uniform(2, 7, 4000)
    levels = np.where((X[:, 3] == 1) & (np.arange(4000) > 3400), 0.7, 1)
    policy = make_policy("adaptive", n_features=6, price_max=12, seed=1)
    policy.update(X, prices, rng.random(4000) < ndtr((5 - prices / levels) / 0.4))
    policy.save(tmp_path / "policy")
    grid = np.linspace(3, 6, 301)
    best = grid[(grid * ndtr((5 - grid) / 0.4)).argmax()] * np.array([1, 1, 1, 0.7, 1, 1])
    for either in (policy, load(tmp_path / "policy")):
        np.testing.assert_allclose(either.best_price(np.eye(6)), best, rtol=0.06)
        assert either.sale_probability(np.eye(6)[[3]], 3.5) == pytest.approx(0.5, abs=0.2)


@pytest.mark.parametrize("floor", [0, pytest.param(3, marks=pytest.mark.slow)])
def test_an_outage_in_one_segment_leaves_its_prices_as_they_were(floor, rng):
    policy = make_policy("adaptive", n_features=4, price_max=12, seed=1, price_floor=floor)
    for now in range(0, 2700, 10):
        X = np.eye(4)[rng.integers(4, size=10)]
        prices = policy.price(X)
        is_closed = (X[:, 2] == 1) & (1700 <= now < 2500)
        policy.update(X, prices, (rng.random(10) < ndtr((5 - prices) / 0.4)) & ~is_closed)
    # The best price is 4.3.
    np.testing.assert_allclose(policy.best_price(np.eye(4)), 4.3, rtol=0.05)
