"""The parts of the demand model, against derivatives, closed forms and brute force."""

import numpy as np
import pytest
from scipy import special, stats

from pricelearn.selling.demand import history, level
from pricelearn.selling.demand.basis import Basis
from pricelearn.selling.demand.jumps import Jumps
from pricelearn.selling.demand.likelihood import Fitted, Likelihood, Offers
from pricelearn.selling.demand.link import KNOTS, LEAST_SLOPE, Link
from pricelearn.selling.demand.scales import PADDING, FeatureScale, PriceScale
from pricelearn.selling.demand.traits import Trait, TraitTerms


def test_the_score_is_the_gradient_of_the_likelihood(rng):
    # Whole multiples of a power of two pass through single precision unchanged.
    design = rng.integers(-4, 5, (300, 4)).astype(np.float32) / 4
    design[:, 0] = 1
    sold, interest_factor = 1.0 * (rng.random(300) < 0.5), rng.uniform(0.5, 1, 300)
    offers = Offers(design, rng.uniform(0.2, 3, 300), sold, interest_factor)
    terms = TraitTerms(np.repeat(Trait, 2), np.tile([0, 1], len(Trait)), None, None)
    likelihood = Likelihood(design, terms, offers, pivot=-0.4)
    point = np.concatenate([rng.normal(0, 0.3, 12), [0.6, 0.1], rng.uniform(0.5, 2, len(KNOTS))])
    point, doubt = np.round(point * 64) / 64, rng.random(300)
    like = Fitted(None, None, PriceScale(1.3, 1), Link.logistic(0.7))

    def loss(point):
        return likelihood.loss(likelihood.at(point, like), doubt)

    gradient = [(loss(point - s) - loss(point + s)) * 2**17 for s in np.eye(len(point)) / 2**18]
    quadratic = likelihood.expand(likelihood.at(point, like), doubt)
    np.testing.assert_allclose(
        quadratic.target - quadratic.information @ point, gradient, atol=2e-3
    )


@pytest.mark.parametrize("power", [0.001, 0.4, 1])
def test_the_price_scale_is_box_cox(power):
    scale, prices = PriceScale(20, power), np.array([0, 0.5, 20, 900])
    np.testing.assert_allclose(scale(prices), special.boxcox(prices / 20 + PADDING, power))
    np.testing.assert_allclose(scale.prices(scale(prices)), prices, atol=1e-8)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_lognormal_feature_is_seen_by_its_logarithm(sign, rng):
    logs = rng.normal(size=20_000)
    X = (7 + sign * np.exp(1.1 * logs))[:, None]
    assert sign * stats.pearsonr(FeatureScale.of(X)(X)[:, 0], logs).statistic > 0.998


def test_a_feature_is_held_to_the_range_that_was_seen(rng):
    X = rng.random((100, 1))
    scale = FeatureScale.of(X)
    np.testing.assert_array_equal(scale(np.array([[-9], [1e30]])), scale(np.sort(X, 0)[[0, -1]]))


def test_only_features_that_move_with_time_are_clocks(rng):
    t = np.arange(2000)
    X = np.column_stack([t // 30, -t + rng.normal(0, 20, 2000), t % 7, rng.random(2000), 0 * t])
    assert Basis.additive(X).clocks.tolist() == [True, True, False, False, False]


@pytest.mark.parametrize("has_interactions", [False, True])
def test_unmixed_columns_and_weights_give_what_the_design_does(has_interactions, rng):
    X = np.column_stack([rng.random((700, 2)), rng.random(700) < 0.3])
    basis = Basis.additive(X)
    if has_interactions:
        basis = basis.with_interactions(X, np.eye(3), 400)
    basis = basis.with_jumps(Jumps(rng.normal(size=(1, 2, 4)), np.ones(1), 1.0), basis, X)
    design = basis(X)
    weights = rng.normal(0, 0.1, (design.shape[1], 2)).astype(np.float32)
    found = basis.unmixed(basis.scale(X)) @ basis.unmixed_weights(weights)
    np.testing.assert_allclose(found, design @ weights, atol=1e-3)


def test_a_flat_curve_is_given_a_wider_scale():
    flat = Link(0.1, np.append(-3, np.full(len(KNOTS), LEAST_SLOPE)))
    assert flat.recentred()[0].scale == pytest.approx(0.2)


def test_a_moved_jump_is_what_its_linearisation_promised(rng):
    jumps, Z = Jumps(rng.normal(size=(1, 2, 3)), np.array([0.5]), 0.5), rng.normal(size=(50, 2))
    coefficients = np.append(1, 1e-4 * rng.normal(size=jumps.size() - 1))
    moved = jumps.moved(coefficients, 0 * coefficients, rows=10_000)
    np.testing.assert_allclose(moved.columns(Z)[:, 0], jumps.columns(Z) @ coefficients, atol=1e-7)


def test_a_jump_stays_in_place_on_another_scale(rng):
    jumps, old = Jumps(rng.normal(size=(2, 2, 3)), np.ones(2), 1.0), rng.normal(size=(200, 2))
    new = old * [3, 0.5] + [1, -2]
    np.testing.assert_allclose(
        jumps.rescaled(old, new).columns(new)[:, :2], jumps.columns(old)[:, :2], atol=1e-9
    )


def test_the_level_wanders_as_its_speeds_and_jumps_say():
    transition = level._transition(10)
    np.testing.assert_allclose(transition.switches.sum(axis=0), 1)
    spells = len(transition.switches)
    at_centre = np.tile(1.0 * (level.GRID == 0), (spells, 1))
    steps = transition._replace(switches=np.eye(spells)).apply(at_centre)[: len(level.SPEEDS)]
    variances = steps @ level.GRID**2
    np.testing.assert_allclose(
        variances - variances[0], 10 * level.SPEEDS**2, rtol=1e-3, atol=1e-12
    )
    # The grid cuts off the longest jumps.
    assert variances[0] == pytest.approx(10 * level.JUMP_RATE * level.JUMP_SIZE**2, rel=0.1)


def test_thinning_keeps_the_newest_rows_and_a_fair_sample_of_the_rest(rng):
    kept = history.survivors(1_000_000, rng)
    assert len(kept) == history.THINNED_ROWS and (np.diff(kept) > 0).all()
    older, newest = np.split(kept, 2)
    assert newest.tolist() == list(range(1_000_000 - len(newest), 1_000_000))
    assert stats.kstest(older / newest[0], "uniform").pvalue > 0.01
