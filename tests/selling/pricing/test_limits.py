"""The limits on a price and the best price within them, against brute force."""

import numpy as np
import pandas as pd
import pytest

from pricelearn import InputError, make_policy
from pricelearn.selling.pricing.limits import Limits
from pricelearn.selling.pricing.menu import Menu

LADDER = [10.0, 20, 30, 40]


def test_the_best_rung_is_the_best_allowed_one(rng):
    floors, caps, costs = rng.uniform(0, 45, (3, 200))
    limits = Limits.of(200, [5, floors], [caps], costs, LADDER)
    allowed = [
        [rung for rung in LADDER if max(floor, cost) <= rung <= cap]
        for floor, cap, cost in zip(floors, caps, costs, strict=True)
    ]
    assert limits.leave_no_price().tolist() == [not rungs for rungs in allowed]
    assert not limits.loosened().leave_no_price().any()
    prices = np.tile(LADDER, (200, 1))
    best = Menu.of(prices, np.exp(-prices / 15), limits.loosened()).best()
    for price, rungs, cost in zip(best, allowed, costs, strict=True):
        assert price == max(rungs or [price], key=lambda rung: (rung - cost) * np.exp(-rung / 15))


def test_limits_for_everyone_must_leave_a_price_and_those_of_one_row_need_not():
    with pytest.raises(InputError, match=r"cost \(9\) exceeds"):
        Limits.of(1, [], [8], 9, None)
    assert Limits.of(1, [], [8], np.array([9]), None).leave_no_price().tolist() == [True]


def test_a_policy_matches_every_series_by_its_labels():
    X = pd.DataFrame({"x": [0.1, 0.9]}, index=["a", "b"])
    policy = make_policy("adaptive", n_features=1, price_max=100, seed=0)
    backwards = pd.Series({"b": 90.0, "a": 10.0})
    assert policy.best_price(X, price_floor=backwards).tolist() == [50, 90]
    assert policy.best_price(X, price_cap=backwards).tolist() == [10, 50]
    assert policy.sale_probability(X, backwards) == pytest.approx([0.9, 0.1])
    policy.update(X, backwards, pd.Series({"b": 0, "a": 1}))
    assert policy._learner.history.values[:, :3].tolist() == [[0.1, 10, 1], [0.9, 90, 0]]
