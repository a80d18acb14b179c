"""The CoxCP paper's markets, against SciPy's laws."""

import numpy as np
import pytest
from scipy import stats

from pricelearn import InputError, make_market

PRICES = np.array([0, 1, 2.5, 3.25, 5, 7.75, 9, 10, 12])


def test_the_baselines_are_the_stated_mixtures():
    X = np.zeros((len(PRICES), 5))
    flat = (stats.uniform(1, 3).sf(PRICES) + stats.uniform(4, 6).sf(PRICES)) / 2
    humps = 0.75 * stats.norm(3.25, 0.5).sf(PRICES) + 0.25 * stats.norm(7.75, 0.5).sf(PRICES)
    for valuations, expected in [("flat", flat), ("humps", humps)]:
        market = make_market("coxcp", valuations=valuations)
        np.testing.assert_allclose(market.sale_probability(X, PRICES), expected, atol=1e-5)


@pytest.mark.parametrize(("matter", "power"), [(True, np.exp(0.4 * 5**0.5)), (False, 1)])
def test_features_raise_the_baseline_to_a_power(matter, power):
    market = make_market("coxcp", valuations="flat", features_matter=matter)
    assert market.sale_probability(np.full((1, 5), 0.1), np.array([4])) == pytest.approx(0.5**power)


def test_the_features_have_the_stated_laws(rng):
    ball, t = (make_market("coxcp", features=law).contexts(rng, 5000) for law in ("ball", "t"))
    assert stats.kstest((2 * np.linalg.norm(ball, axis=1)) ** 5, "uniform").pvalue > 0.01
    assert stats.kstest(84 * (t**2).mean(axis=1), stats.f(5, 3).cdf).pvalue > 0.01


def test_an_unknown_choice_is_named():
    with pytest.raises(InputError, match="valuations"):
        make_market("coxcp", valuations="hump")
