"""Each step of a calibration on a small log, against a plain computation of the same thing."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold

from pricelearn import InputError
from pricelearn.comparison.own_log import tree_chances
from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.concerns import (
    extrapolated_share,
    fit_concerns,
    unlike_all_customers,
)
from pricelearn.paper.calibration.diagnostics import empirical_noise, held_out_log_loss
from pricelearn.paper.calibration.goodness_of_fit import score_test
from pricelearn.paper.calibration.likelihood import maximise_likelihood
from pricelearn.paper.calibration.market import Calibration, ClusteredModel, load_market
from pricelearn.paper.calibration.model import choose_powers, fit_model
from pricelearn.paper.calibration.sample import Sample, prepare, usual_range
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.noise import BoundedNoise
from pricelearn.selling.demand.trees import Trees

LINE = np.array([[0, 0], [0, 1]])


def line_model(level=5.0, slope=1.0, half_width=4.0, power=4):
    noise = BoundedNoise(half_width, power)
    return ClusteredModel(np.zeros((1, 1)), LINE, np.array([[level, slope]]), noise)


def line_sample(rng, n):
    X, prices = rng.normal(size=(n, 1)), rng.uniform(2, 8, n)
    return Sample(X, prices, 1.0 * (prices < 1 + X[:, 0] + 8 * rng.beta(5, 5, n)))


@pytest.mark.parametrize("half_width", [3, "fit"])
def test_the_fit_maximises_the_floored_and_penalised_likelihood(half_width, rng):
    samples = [line_sample(rng, n) for n in (150, 100)]
    designs = [s._replace(X=np.column_stack([np.ones(len(s.X)), s.X])) for s in samples]
    settings = CalibrationSettings(noise_half_width=half_width, ridge=20, probability_floor=0.05)
    fit = maximise_likelihood(designs, np.array([False, True]), settings)

    def loss(point):
        width, total = point[4] if half_width == "fit" else half_width, 0
        for (X, prices, sold), weights in zip(designs, point[:4].reshape(2, 2), strict=True):
            chance = 0.05 + 0.9 * BoundedNoise(width, 4).sf(prices - X @ weights)
            total += 10 * (weights[1] / width) ** 2 - np.log(abs(1 - sold - chance)).sum()
        return total

    best = optimize.minimize(loss, [5, 1, 5, 1, 3]).x
    np.testing.assert_allclose([*fit.coefficients.flat, fit.half_width], best, atol=2e-3)
    assert fit.converged.tolist() == [True, True]


@pytest.mark.parametrize(
    ("settings", "powers"),
    [
        ({}, [[0, 0], [0, 1], [0, 2], [1, 1]]),
        ({"terms": "linear"}, [[0, 0], [0, 1], [1, 1]]),
        ({"terms": "squares", "intercept": False}, [[0, 2], [1, 2]]),
    ],
)
def test_an_indicator_is_squared_only_where_squares_are_all_there_is(settings, powers):
    X = np.array([[1, 0], [2, 1], [3, 1]])
    assert choose_powers(X, CalibrationSettings(**settings)).tolist() == powers


def test_the_ridge_spares_the_intercept(rng):
    model, _ = fit_model(line_sample(rng, 600), LINE, CalibrationSettings(ridge=1e6))
    assert model.coefficients[0] == pytest.approx([5, 0], abs=0.2)


def test_each_row_is_scored_by_models_that_never_saw_it(rng):
    sample, settings = line_sample(rng, 90), CalibrationSettings(folds=3, seed=7)
    columns, chances = np.column_stack([sample.X, stats.zscore(sample.prices)]), np.empty((4, 90))
    for train, test in StratifiedKFold(3, shuffle=True, random_state=7).split(columns, sample.sold):
        model, _ = fit_model(sample.rows(train), LINE, settings)
        logistic = LogisticRegression().fit(columns[train], sample.sold[train])
        chances[0, test] = model.noise.sf(sample.prices - model.mean_utility(sample.X))[test]
        chances[1, test] = sample.sold[train].mean()
        chances[2, test] = logistic.predict_proba(columns[test])[:, 1]
        trees = Trees.of(*sample.rows(train))
        chances[3, test] = trees.chances(sample.X[test], sample.prices[test, None])[:, 0]
    own, constant, logit, boosted = -stats.bernoulli.logpmf(sample.sold, 1e-4 + 0.9998 * chances)
    expected = {"model": own.mean(), "constant": constant.mean(), "logistic": logit.mean()}
    errors = {
        "constant_gap_se": stats.sem(own - constant),
        "logistic_gap_se": stats.sem(own - logit),
        "trees": boosted.mean(),
        "trees_gap_se": stats.sem(own - boosted),
    }
    found = held_out_log_loss(sample, LINE, settings, {"trees": tree_chances})
    assert found == pytest.approx(expected | errors)


def test_the_noise_curve_averages_each_bin_that_has_enough_offers():
    offsets = np.repeat([-2.0, -0.5, 0.5, 2.0], [20, 19, 40, 21])
    sold = np.repeat([1.0, 0, 1, 0], [20, 19, 10, 51])
    curve = empirical_noise(Sample(np.zeros((100, 1)), 5 + offsets, sold), line_model())
    adjusted, counts = np.array([2 / 24, 32 / 44, 23 / 25]), np.array([24, 44, 25])
    assert curve == {
        "offset": [-2, 0.5, 2],
        "offers": [20, 40, 21],
        "empirical": [0, 0.75, 1],
        "se": pytest.approx(np.sqrt(adjusted * (1 - adjusted) / counts)),
        "model": pytest.approx(stats.beta(5, 5, -4, 8).cdf([-2, 0.5, 2])),
    }


@pytest.mark.parametrize(("half_width", "degrees"), [(4, 20), ("fit", 19)])
def test_the_statistic_is_raos(half_width, degrees, rng):
    (X, prices, sold), model = line_sample(rng, 2000), line_model()
    offsets = prices - 5 - X[:, 0]
    noise = stats.beta(5, 5, -4, 8)
    chances, slope = 1e-4 + 0.9998 * noise.sf(offsets), noise.pdf(offsets)[:, None]
    variances = chances * (1 - chances)

    def tenths(values):
        order = np.argsort(values)
        before = (np.cumsum(variances[order]) - variances[order]) / variances.sum()
        return np.eye(10)[(10 * before).astype(int)][np.argsort(order)]

    def explained(*changes):
        """The squared length of the Pearson residuals' projection on these changes in chance."""
        design = np.hstack(changes) / np.sqrt(variances)[:, None]
        weights = np.linalg.lstsq(design, (sold - chances) / np.sqrt(variances), rcond=1e-9)[0]
        return np.square(design @ weights).sum()

    fitted = [slope, slope * X] + [slope * offsets[:, None]] * (half_width == "fit")
    suspects = [slope * prices[:, None], slope * tenths(X[:, 0])]
    groups = variances[:, None] * tenths(offsets)
    statistic = explained(*fitted, *suspects, groups) - explained(*fitted)
    found = score_test(
        Sample(X, prices, sold), model, CalibrationSettings(noise_half_width=half_width)
    )
    p_value = stats.chi2.sf(statistic, degrees)
    assert found == pytest.approx({"statistic": statistic, "degrees": degrees, "p_value": p_value})


def concerns(p_value=0.5, converged=(True,), **changed):
    loss = {"model": 0.5, "constant": 0.6, "logistic": 0.5}
    loss |= {"constant_gap_se": 0.01, "logistic_gap_se": 0.001, "trees": 0.5, "trees_gap_se": 0.001}
    shares = {"valuations_below_zero": 0, "valuations_above_top": 0, "extrapolated": 0}
    report = {
        "log_loss": loss | changed,
        "score_test": {"p_value": p_value},
        "noise_curve": {"empirical": [0.1, 0.5], "model": [0.13, 0.49]},
        "converged": list(converged),
        "is_own_log": False,
    }
    return fit_concerns(report | shares | changed)


@pytest.mark.parametrize(
    ("quiet", "loud", "words"),
    [
        ({"constant": 0.521}, {"constant": 0.519}, "no better than a constant"),
        ({"logistic": 0.491}, {"logistic": 0.489}, "0.489 against 0.500"),
        (
            {"logistic": 0.4, "logistic_gap_se": 0.051},
            {"logistic": 0.4, "logistic_gap_se": 0.049},
            "0.400 against 0.500",
        ),
        ({"trees": 0.481}, {"trees": 0.479}, "the fit is poor"),
        ({"p_value": 0.011}, {"p_value": 0.009}, "off by up to 0.03"),
        ({"valuations_below_zero": 0.05}, {"valuations_below_zero": 0.06}, "6% of valuations"),
        ({"valuations_above_top": 0.05}, {"valuations_above_top": 0.06}, "are above B"),
        ({}, {"converged": [False, True, False]}, "in 2 cluster"),
        ({"extrapolated": 0.25}, {"extrapolated": 0.26}, "26% of the best prices"),
    ],
)
def test_each_warning_begins_at_its_limit(quiet, loud, words):
    assert concerns(**quiet) == []
    [warning] = concerns(**loud)
    assert words in warning


@pytest.mark.parametrize(("logged", "share"), [([2, 8], 0), ([4, 8], 0.25), ([4, 6], 0.5)])
def test_best_prices_outside_the_logged_range_are_counted(logged, share, tmp_path):
    # With next to no noise the best prices are the valuations: 3, 5, 5 and 7.
    fit = Calibration(line_model(half_width=0.1), np.array([[-2.0], [0], [0], [2]]), 9, {})
    sample = Sample(fit.contexts, np.array(logged * 2, float), np.ones(4))
    assert extrapolated_share(fit, sample, unlike_all_customers) == pytest.approx(share, abs=0.02)
    fit.save(tmp_path / "fit")
    market = load_market(tmp_path / "fit")
    assert (market.n_features, market.price_max) == (1, 9)
    assert market.sale_probability(fit.contexts, np.full(4, 5)) == pytest.approx([0, 0.5, 0.5, 1])


def small_log(rng, n=200):
    X, prices, sold = line_sample(rng, n)
    return pd.DataFrame({"x": X[:, 0], "price": prices, "accepted": sold})


def test_the_report_describes_the_rows_that_were_fitted(rng):
    offers, settings = small_log(rng), CalibrationSettings(folds=2, trim=0.02, terms="linear")
    offers.attrs["left_out"] = {"no price": 3}
    fit, sample = calibrate(offers, settings, "log"), prepare(offers, settings)
    rows, means, noise = len(sample.X), fit.model.mean_utility(sample.X), fit.model.noise
    expected = {
        "settings": settings.model_dump(),
        "features": ["x"],
        "rows": rows,
        "left_out": {"no price": 3, "trimmed": 200 - rows},
        "accepted": sample.sold.mean(),
        "cluster_rows": [rows],
        "converged": [True],
        "valuations_below_zero": pytest.approx(noise.sf(means).mean()),
        "valuations_above_top": pytest.approx(0.005, abs=2e-4),
        "extrapolated": extrapolated_share(fit, sample, unlike_all_customers),
        "score_test": score_test(sample, fit.model, settings),
        "warnings": fit_concerns(fit.report),
    }
    assert {key: fit.report[key] for key in expected} == expected
    assert noise.sf(fit.price_max - means).mean() == fit.report["valuations_above_top"]


def test_the_top_price_reaches_the_logged_ones_unless_it_is_set(rng):
    offers = small_log(rng)
    offers.loc[:9, ["price", "accepted"]] = 40.04, 0
    tops = [
        calibrate(offers, CalibrationSettings(folds=2, price_max=top), "log").price_max
        for top in ("fit", 7)
    ]
    assert tops == [40, 7]
    assert usual_range(np.arange(1001)).tolist() == [5, 995]


@pytest.mark.parametrize(
    ("changed", "settings", "words"),
    [
        ({}, {"clusters": 14}, "200 usable rows are too few for 14 cluster.* need 210"),
        ({"x": np.arange(200) % 2}, {"clusters": 3}, "take 2 distinct"),
        ({"accepted": np.arange(200) < 4}, {}, "occurs in 4 row"),
        ({"accepted": np.arange(200) >= 4}, {}, "occurs in 4 row"),
    ],
)
def test_a_log_that_is_too_thin_is_refused(changed, settings, words, rng):
    with pytest.raises(InputError, match=f"log: .*{words}"):
        calibrate(small_log(rng).assign(**changed), CalibrationSettings(**settings), "log")


def test_a_row_in_any_columns_tail_is_trimmed():
    offers = pd.DataFrame(
        {"x": np.roll(np.arange(101), 50), "price": np.arange(101), "accepted": 1}
    )
    kept = prepare(offers, CalibrationSettings(trim=0.01)).prices
    assert sorted(set(range(101)) - set(kept)) == [0, 49, 50, 100]


def test_the_seed_decides_the_clusters(rng):
    sample = line_sample(rng, 300)
    first, again, other = (
        fit_model(sample, LINE, CalibrationSettings(clusters=6, seed=seed))[0].centres.tolist()
        for seed in (1, 1, 2)
    )
    assert first == again != other
