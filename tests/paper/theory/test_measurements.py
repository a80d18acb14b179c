import numpy as np
import pytest
from scipy import stats

from pricelearn import simulate
from pricelearn.paper.theory import exponents, measurements
from pricelearn.paper.theory.market import smooth_market
from pricelearn.reporting.statistics import log_log_slopes


def test_exponents_are_the_papers():
    assert [
        float(exponents.regret(*case))
        for case in [("dnn", 3, 2), ("dnn", 4, 4), ("tdnn", 1, 4), ("tdnn", 1, 50)]
    ] == [5 / 7, 2 / 3, 3 / 5, 7 / 13]
    assert [float(exponents.mean_error(name, 3)) for name in ("dnn", "tdnn")] == [-2 / 7, -4 / 11]
    assert [float(exponents.noise_error("dnn", 3, 2, k)) for k in (0, 1)] == [-2 / 7, -1 / 5]
    assert [float(exponents.bias("tdnn", d)) for d in (1, 3)] == [-3, -4 / 3]
    assert float(exponents.mean_error("three_scale", 1)) == -3 / 7
    assert float(exponents.noise_error("oracle", 9, 4, 0)) == -4 / 9


@pytest.mark.parametrize("m", [2, 4])
def test_the_theorems_market_is_the_documented_one(m, rng):
    market = smooth_market(2, m)
    X, prices = market.contexts(rng, 1000), rng.uniform(0, 6, 1000)
    assert (market.n_features, market.price_max, X.shape) == (2, 6, (1000, 2))
    assert stats.kstest(X.ravel(), stats.uniform(0, 2).cdf).pvalue > 0.01
    expected = stats.beta(m, m, -0.5).sf(prices - 3 - np.sin(2 * X).sum(axis=1))
    np.testing.assert_allclose(market.sale_probability(X, prices), expected, atol=1e-12)


def test_the_parts_of_sampled_regret_add_up(rng):
    ends, series = measurements.regret(rng, 2, 4, 2, 500)
    assert ends.tolist() == [200, 600]
    per_period = np.diff(series["total/control"], prepend=0) / [200, 400]
    explored = np.cumsum(np.floor(np.array([200, 400]) ** 0.6) * per_period)
    for name in ("dnn", "tdnn", "dnn/6"):
        np.testing.assert_allclose(series[f"exploration/{name.removesuffix('/6')}"], explored)
        np.testing.assert_allclose(
            series[f"total/{name}"], explored + series[f"exploitation/{name}"]
        )
    assert series["total/dnn/6"][-1] != series["total/dnn"][-1]
    # Random prices on [0, 6] earn E[v^2] / 12, and the oracle a little less than E[v].
    assert per_period == pytest.approx([2.2, 2.2], abs=0.3)


def test_bias_matches_the_closed_form_in_one_dimension(rng):
    scales, series = measurements.bias(rng, 1, [10, 20, 40], 2**16)
    # The nearest of s points lies at a Beta(1, s) distance r from the centre, on either side.
    r = np.linspace(0, 1, 100_001)
    exact = [
        np.trapezoid(2 * np.sin(2) * (1 - np.cos(2 * r)) * s * (1 - r) ** (s - 1), r)
        for s in scales
    ]
    np.testing.assert_allclose(series["centre/dnn"], exact, rtol=0.01)
    assert log_log_slopes(scales, series["centre/tdnn"]) == pytest.approx(-3, abs=0.2)


@pytest.mark.slow
def test_sampled_regret_agrees_with_simulating_every_period():
    market, seeds = smooth_market(1), range(25)
    sampled = [
        measurements.regret(np.random.default_rng(s), 1, 2, 4, 1000)[1]["total/dnn"][-1]
        for s in seeds
    ]
    simulated = [
        simulate(market, measurements.theorem_policy("dnn", 1, 2, s), 3000, s).regret.sum()
        for s in seeds
    ]
    assert np.mean(sampled) == pytest.approx(np.mean(simulated), rel=0.08)


def test_bias_on_a_face_is_of_first_order_at_every_scale(rng):
    scales, series = measurements.bias(rng, 1, [40, 80, 160], 2**16)
    # The nearest of s points on [0, 2] lies 2 / (s + 1) from the end, where the mean's slope is 4.
    dnn = 8 / (scales + 1)
    np.testing.assert_allclose(series["boundary/dnn"], dnn, rtol=0.02)
    np.testing.assert_allclose(
        series["boundary/tdnn"], (32 / (2 * scales + 1) - dnn) / 3, rtol=0.03
    )


@pytest.mark.parametrize(("m", "exploring"), [(2, 1408), (4, 441)])
def test_the_theorems_policy_has_the_proofs_settings(m, exploring, rng):
    policy = measurements.theorem_policy("tdnn", 1, m)
    assert policy.settings.lengths(7, 1) == (25_600, exploring)
    wide = measurements.theorem_policy("dnn", 12, m).settings
    assert (wide.lengths(0, 12), wide.window) == ((200, int(200**0.8)), 1)
    curve = policy.fit_curve(rng.random(512), np.ones(512))
    assert (curve.bandwidth, curve.order) == pytest.approx((512 ** (-1 / (2 * m + 1)), 4))


def test_errors_shrink_with_the_sample_and_grow_with_too_wide_a_bandwidth(rng):
    _, means = measurements.mean_error(rng, 1, [500, 32_000], 100)
    assert means["interior/tdnn"][1] < min(0.2, means["interior/tdnn"][0] / 2)
    assert means["whole/dnn"][1] > 2 * means["interior/dnn"][1]
    average = (1 - np.cos(4)) / 2
    assert means["whole/control"][1] == pytest.approx(average - 2 * np.sin(4), abs=0.05)
    _, noise = measurements.noise_error(rng, 1, 4, [6000])
    for quantity, most in [("cdf", 0.08), ("density", 0.7), ("price_map", 0.1)]:
        assert noise[f"{quantity}/oracle"][0] < most < noise[f"{quantity}/oracle/6"][0]
