import numpy as np
import pytest
from scipy.integrate import quad

import pricelearn as pl


def wave(X):
    return 3 + np.sin(2 * X).mean(axis=1)


def unit_cube(rng, n, n_features):
    return rng.random((n, n_features))


def test_by_default_it_is_the_papers_market():
    parts, paper = pl.make_market("random_utility"), pl.make_market("paper")
    X, same = (market.contexts(np.random.default_rng(0), 50) for market in (parts, paper))
    prices = np.linspace(0, 6.5, 50)
    assert parts.price_max == 6.5 and np.array_equal(X, same)
    assert np.array_equal(parts.sale_probability(X, prices), paper.sale_probability(X, prices))


@pytest.mark.parametrize("smoothness", [1, 2.5, 3, 4, 30])
def test_the_noise_has_the_stated_density(smoothness):
    noise = pl.make_market("random_utility", smoothness=smoothness, noise_half_width=2).noise

    def mass_above(z):
        return quad(lambda t: (1 - (t / 2) ** 2) ** (smoothness - 1), z, 2)[0]

    offsets = np.array([-2, -0.7, 0.1, 1.5, 2])
    expected = [mass_above(z) / mass_above(-2) for z in offsets]
    np.testing.assert_allclose(noise.sf(offsets), expected, atol=1e-8)
    twin = pl.make_market("paper", noise_power=smoothness - 1, noise_half_width=2, price_max="auto")
    np.testing.assert_array_equal(twin.noise.sf(offsets), noise.sf(offsets))


@pytest.mark.parametrize("mean", ["bowl", wave])
@pytest.mark.parametrize("features", ["uniform", "normal", "ball", unit_cube])
@pytest.mark.parametrize("d", [1, 10])
def test_an_automatic_top_price_leaves_hardly_any_valuation_above_it(mean, features, d, rng):
    market = pl.make_market("random_utility", mean=mean, features=features, n_features=d)
    X = market.contexts(rng, 30_000)
    assert X.shape == (30_000, d)
    assert market.sale_probability(X, market.price_max).mean() < 2e-4
    assert market.price_max < 2 * (market.mean_utility(X).max() + 0.5)


def test_a_ball_is_filled_evenly(rng):
    X = pl.make_market("random_utility", features="ball").contexts(rng, 20_000)
    radii = np.linalg.norm(X - 1, axis=1)
    assert radii.max() <= 1 and np.mean(radii < 0.5) == pytest.approx(1 / 8, abs=0.01)


@pytest.mark.parametrize("name", ["paper", "random_utility"])
def test_many_valuations_above_the_top_price_draw_a_warning(name, recwarn):
    assert pl.make_market(name, n_features=10, price_max="auto").price_max == 20.5
    assert not recwarn
    with pytest.warns(pl.DataWarning, match="5.% of valuations lie above price_max"):
        pl.make_market(name, n_features=10, price_max=6.5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"mean": lambda X: X}, r"the function `mean`: its result must have shape \(20000,\)"),
        ({"mean": "bowel"}, "unknown mean 'bowel' .did you mean 'bowl'"),
        ({"features": "gaussian"}, "choose from uniform, normal, ball"),
        ({"mean": lambda X: -1 - X[:, 0]}, "no valuation is above zero"),
        ({"mean": wave, "curvature": 1}, "curvature is a setting of the bowl"),
        ({"smoothness": 0.5}, "smoothness"),
    ],
)
def test_a_wrong_part_is_named(settings, message):
    with pytest.raises(pl.InputError, match=message):
        pl.make_market("random_utility", **settings)
