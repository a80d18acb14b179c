from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

from pricelearn import NadarayaWatson, PriceMap
from pricelearn.paper.estimators import price_map
from pricelearn.paper.estimators.gaussian_curve import GaussianCurve
from pricelearn.paper.estimators.noise_curve import KERNELS
from pricelearn.paper.estimators.noise_tuning import cross_validate_kernel, leave_one_out_error
from pricelearn.paper.noise import BoundedNoise


class UniformNoise:
    """On [-1, 1], where the best price is (v + 1) / 2."""

    def derivatives(self, z):
        return np.stack([(z + 1) / 2, np.full(z.shape, 0.5), np.zeros(z.shape)])


@pytest.mark.parametrize("order", KERNELS)
def test_kernels_have_their_order(order):
    moments = [quad(lambda u, j=j: u**j * KERNELS[order](u), -1, 1)[0] for j in range(order + 1)]
    np.testing.assert_allclose(moments[:-1], [1] + [0] * (order - 1), atol=1e-12)
    assert abs(moments[-1]) > 1e-3


@pytest.mark.parametrize("cut", [0.5, 1])
def test_estimate_is_the_papers_formula(cut, rng):
    offsets, z = rng.uniform(-3, 3, 400), np.linspace(-1, 1, 9)
    sold = offsets < rng.normal(size=400)
    u = (offsets - z[:, None]) / 1.5
    kernel = (1 - 11 / 3 * u**2) * (1 - u**2) ** 3 * (np.abs(u) <= cut)
    found = NadarayaWatson(1.5, cut=cut).fit(offsets, sold).cdf(z)
    np.testing.assert_allclose(found, 1 - kernel @ sold / kernel.sum(axis=1), atol=1e-12)


@pytest.mark.parametrize("order", KERNELS)
def test_recovers_the_noise_and_its_derivatives_agree(order, rng):
    offsets, z = rng.uniform(-4, 4, 100_000), np.linspace(-1.5, 1.5, 7)
    curve = NadarayaWatson(0.4 * order, order).fit(offsets, offsets < rng.normal(size=100_000))
    np.testing.assert_allclose(curve.cdf(z), stats.norm.cdf(z), atol=0.02)
    np.testing.assert_allclose(curve.density(z), stats.norm.pdf(z), atol=0.04)
    differences = (curve.derivatives(z + 1e-5) - curve.derivatives(z - 1e-5)) / 2e-5
    np.testing.assert_allclose(curve.derivatives(z)[1:], differences[:2], atol=1e-5)


@pytest.mark.parametrize(("solver", "error"), [("newton", 1e-6), ("maximiser", 2e-3)])
def test_price_map_matches_the_closed_form(solver, error):
    means = np.linspace(-0.5, 2.5, 31)
    prices, failed = PriceMap(UniformNoise(), 5, 1, solver).solve(means)
    np.testing.assert_allclose(prices, (means + 1) / 2, atol=error)
    assert not failed.any()


def test_without_a_root_newton_falls_back_and_says_so():
    prices, failed = PriceMap(UniformNoise(), 5, 1).solve([4.0])
    assert (prices[0], failed[0]) == (3, True)


def test_newton_returns_from_where_the_estimate_overshoots(rng):
    offsets = rng.uniform(-3, 3, 20_000)
    curve = NadarayaWatson(1.2).fit(offsets, offsets < rng.normal(0, 0.35, 20_000))
    assert curve.derivatives(-0.9)[0] < 0
    assert not PriceMap(curve, 6.5, 1).solve(np.linspace(0.5, 3.5, 50))[1].any()


@given(
    st.lists(st.tuples(st.floats(-5, 5), st.booleans()), min_size=1, max_size=12),
    st.floats(1e-3, 10),
    st.sampled_from(list(KERNELS)),
    st.sampled_from(["newton", "maximiser", "newton_only"]),
)
def test_sparse_data_never_gives_nan_or_a_price_out_of_range(offers, bandwidth, order, solver):
    curve = NadarayaWatson(bandwidth, order).fit(*zip(*offers, strict=True))
    z = np.linspace(-20, 20, 81)
    assert np.isfinite(curve.density(z)).all()
    assert (np.abs(curve.cdf(z) - 0.5) <= 0.5).all()
    assert (np.abs(PriceMap(curve, 4, solver=solver)(z) - 2) <= 2).all()


def test_binned_leave_one_out_is_close_to_refitting(rng):
    offsets = rng.uniform(-2, 2, 300)
    sold = 1.0 * (offsets < rng.normal(size=300))
    refitted = [
        1 - NadarayaWatson(0.5).fit(np.delete(offsets, i), np.delete(sold, i)).cdf(offsets[i])
        for i in range(300)
    ]
    exact = np.square(refitted - sold).mean()
    assert leave_one_out_error(offsets, sold, 0.5, 4, 1) == pytest.approx(exact, rel=0.01)


def test_sharper_noise_gets_a_narrower_bandwidth(rng):
    offsets, noise = rng.uniform(-3, 3, 3000), rng.normal(size=3000)
    sharp, wide = (
        cross_validate_kernel(offsets, 1.0 * (offsets < s * noise), 1, 1) for s in (0.05, 2)
    )
    assert sharp[0] < wide[0]


@pytest.mark.parametrize("power", [1, 4])
def test_bounded_noise_is_a_stretched_beta(power):
    noise, beta = BoundedNoise(3, power), stats.beta(power + 1, power + 1, -3, 6)
    z = np.linspace(-4, 4, 41)
    np.testing.assert_allclose([noise.sf(z), noise.pdf(z)], [beta.sf(z), beta.pdf(z)], atol=1e-12)
    assert noise.std() == pytest.approx(beta.std())


def test_the_gaussian_curve_and_its_derivatives():
    z, normal = np.linspace(-2, 2, 9), stats.norm(scale=0.7)
    bend = (normal.pdf(z + 1e-6) - normal.pdf(z - 1e-6)) / 2e-6
    found = GaussianCurve(0.7).derivatives(z)
    np.testing.assert_allclose(found, [normal.cdf(z), normal.pdf(z), bend], atol=1e-8)


def test_where_the_estimate_overshoots_it_is_clipped_and_flat():
    offsets, z = np.linspace(-3, 3, 601), [-0.6, 0.6]
    curve = NadarayaWatson(1).fit(offsets, offsets < 0)
    assert (np.abs(curve.derivatives(z)[0] - 0.5) > 0.5).all()
    assert (curve.cdf(z).tolist(), curve.density(z).tolist()) == ([0, 1], [0, 0])
    assert PriceMap(UniformNoise(), 5, 1)([2.0]) == pytest.approx([1.5])


def test_the_steps_are_newtons_on_the_papers_transform(monkeypatch):
    def offset(y):
        return 2 * (1 - 2 * np.exp(y) / (1 + np.exp(y)))

    def error(y):
        return offset(y) - stats.norm.sf(offset(y)) / stats.norm.pdf(offset(y)) + 3

    y = 0
    for _ in range(2):
        y -= error(y) * 2e-6 / (error(y + 1e-6) - error(y - 1e-6))
    monkeypatch.setattr(price_map, "NEWTON_STEPS", 2)
    prices, failed = PriceMap(GaussianCurve(1), 9, 2, "newton_only").solve([3.0])
    assert (prices[0], failed[0]) == (pytest.approx(3 + offset(y), abs=2e-5), True)


@pytest.mark.parametrize(
    ("cdf", "density", "bend", "peak"),
    [(0.5, 1, -3, True), (0.5, 1, -5, False), (0.5, -1, 0, False), (1.5, 1, 0, False)],
)
def test_a_root_counts_only_at_a_peak_of_revenue(cdf, density, bend, peak):
    curve = SimpleNamespace(derivatives=lambda z: np.outer([cdf, density, bend], 1 + 0 * z))
    assert PriceMap(curve, 5, 1).solve([(1 - cdf) / density])[1].tolist() == [not peak]


def test_the_maximiser_weighs_only_prices_up_to_the_top():
    def derivatives(z):
        return np.stack([np.where(z <= -1, 0, 0.6), 0 * z, 0 * z])

    prices = [
        PriceMap(SimpleNamespace(derivatives=derivatives), top, 4, "maximiser")([3.0])[0]
        for top in (4, 6)
    ]
    assert prices == [2, 6]


def test_an_empty_window_joins_the_outcomes_on_either_side():
    curve = NadarayaWatson(0.1).fit([0, 1, 2], [0, 1, 1])
    found = curve.derivatives([-1, 0.25, 1.5, 3])
    assert found.tolist() == [[0, 0.75, 0, 1], [0] * 4, [0] * 4]
