"""ILPR and DIP against the regrets that are stored in the repository jinhangc/ILPR."""

import numpy as np
import pytest

from pricelearn import make_market, make_policy, simulate
from pricelearn.comparison.rivals.ilpr import falling_curve


def mean_regret(name, periods, seeds, market="ilpr", **settings):
    market = make_market(market)
    told = {"n_features": market.n_features, "price_max": market.price_max, **settings}
    policies = [make_policy(name, **told, seed=50 + seed) for seed in range(seeds)]
    runs = [simulate(market, policy, periods, seed) for seed, policy in enumerate(policies)]
    return np.mean([run.regret.sum() for run in runs])


@pytest.mark.parametrize(("horizon", "stored"), [(10_000, 1030), (20_000, 1798)])
def test_dip_has_about_the_stored_regret(horizon, stored):
    assert mean_regret("dip", horizon, 1) == pytest.approx(stored, rel=0.08)


def test_ilpr_without_an_intercept_is_within_a_standard_deviation_of_the_stored_regret():
    regret = mean_regret("ilpr", 20_000, 10, horizon=20_000, intercept=False)
    assert regret == pytest.approx(155, abs=33)


def test_an_additive_mean_pays_on_the_papers_market():
    linear, additive = (
        mean_regret("ilpr", 20_000, 1, "paper", mean=mean) for mean in ("linear", "additive")
    )
    assert additive < 0.7 * linear


def test_the_curve_is_a_local_quadratic_fit(rng):
    offsets = rng.uniform(-1, 1, 20_000)
    sold = 1.0 * (offsets < rng.normal(0, 0.5, 20_000))
    grid, chances = falling_curve(offsets, sold, 0.4)
    for place in (100, 150, 200):
        distances = offsets - grid[place]
        weights = np.maximum(1 - (distances / 0.4) ** 2, 0)
        exact = np.polyfit(distances, sold, 2, w=np.sqrt(weights))[-1]
        assert chances[place] == pytest.approx(exact, abs=1e-4)
    assert (np.diff(chances) <= 0).all()
