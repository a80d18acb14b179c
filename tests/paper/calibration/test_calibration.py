import numpy as np
import pandas as pd
import pytest
from made_up import LIMITS
from project import plan
from scipy import stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from pricelearn import InputError
from pricelearn.paper.calibration.apples import read_apples
from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.goodness_of_fit import score_test
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.calibration.model import choose_powers, fit_model
from pricelearn.paper.calibration.sample import prepare
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.claims.empirical import fit_claim
from pricelearn.paper.loans.price import loan_price, monthly_payment
from pricelearn.paper.loans.stand_in import make_stand_in

TRUE_COEFFICIENTS = np.array([[1.0, 0.5], [2.5, -0.4]])


def two_cluster_log(rng, noise, n=60_000):
    side = rng.integers(2, size=n)
    X = np.column_stack([8 * side + rng.normal(size=n), rng.uniform(size=n)])
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    prices = rng.uniform(0.01, 4, n)
    valuations = (X**2 * TRUE_COEFFICIENTS[side]).sum(axis=1) + noise
    return pd.DataFrame(X).assign(price=prices, accepted=valuations > prices)


@pytest.mark.parametrize("half_width", [3, "fit"])
def test_recovers_known_coefficients(half_width, rng, tmp_path):
    offers = two_cluster_log(rng, stats.beta(5, 5, -3, 6).rvs(60_000, random_state=rng))
    settings = CalibrationSettings(
        clusters=2, terms="squares", intercept=False, noise_half_width=half_width, folds=2
    )
    calibrate(offers, settings, "log").save(tmp_path / "fit")
    fit = Calibration.load(tmp_path / "fit")
    left_to_right = fit.model.coefficients[fit.model.centres[:, 0].argsort()]
    np.testing.assert_allclose(left_to_right, TRUE_COEFFICIENTS, atol=0.04)
    assert fit.model.noise.half_width == pytest.approx(3, rel=0.02)
    assert all(fit.report["converged"])
    assert fit.report["valuations_above_top"] == pytest.approx(0.005, abs=0.001)
    assert fit_claim(fit, LIMITS).verdict.outcome == "holds"


def test_the_noise_check_fails_when_the_noise_is_wrong(rng):
    offers = two_cluster_log(rng, rng.choice([-1.0, 1.0], 60_000))
    fit = calibrate(offers, CalibrationSettings(clusters=2, folds=2), "log")
    assert fit_claim(fit, LIMITS).verdict.outcome == "does not hold"
    assert any("fails its goodness-of-fit test" in warning for warning in fit.report["warnings"])


PRINTED = {"terms": "squares", "intercept": False, "noise_half_width": 3}


def bowl_log(rng, n, noise=None, tilt=0.0, level=0.0):
    X = stats.zscore(rng.normal(size=(n, 3)))
    noise = 6 * rng.beta(5, 5, n) - 3 if noise is None else noise
    prices = rng.uniform(0.01, 6, n)
    valuations = level + X**2 @ [1, 0.5, 0.8] + tilt * X[:, 0] + noise
    return pd.DataFrame(X).assign(price=prices, accepted=valuations > prices)


def fit_and_test(offers, **settings):
    settings = CalibrationSettings(**settings)
    sample = prepare(offers, settings)
    model, _ = fit_model(sample, choose_powers(sample.X, settings), settings)
    return score_test(sample, model, settings)


@pytest.mark.parametrize(
    ("rows", "settings", "degrees"),
    [
        (3000, {}, 37),
        pytest.param(3000, PRINTED, 42, marks=pytest.mark.slow),
        pytest.param(4000, PRINTED | {"clusters": 5}, 42, marks=pytest.mark.slow),
    ],
)
def test_the_goodness_of_fit_test_rejects_a_true_model_one_time_in_twenty(
    rows, settings, degrees, rng
):
    found = pd.DataFrame(fit_and_test(bowl_log(rng, rows), **settings) for _ in range(100))
    assert set(found["degrees"]) == {degrees}
    assert (found["p_value"] < 0.05).mean() <= 0.1
    assert stats.kstest(found["p_value"], "uniform").pvalue > 0.01


def test_the_goodness_of_fit_test_rejects_a_wrong_noise_or_mean(rng):
    for _ in range(10):
        humps = rng.choice([-1.2, 1.2], 3000) + rng.normal(0, 0.2, 3000)
        assert fit_and_test(bowl_log(rng, 3000, noise=humps))["p_value"] < 0.001
        assert fit_and_test(bowl_log(rng, 3000, tilt=0.3), **PRINTED)["p_value"] < 0.001
        X, prices = rng.random((6000, 1)), rng.uniform(0, 6, 6000)
        wavy = 3 + 0.7 * np.sin(20 * X[:, 0]) + 3 * rng.beta(5, 5, 6000) - 1.5
        offers = pd.DataFrame(X).assign(price=prices, accepted=wavy > prices)
        assert fit_and_test(offers)["p_value"] < 0.001


@pytest.mark.parametrize(
    ("log", "settings", "expected"),
    [
        ({"level": 1.5}, {}, []),
        ({"level": -1.5}, {}, ["of valuations are below 0"]),
        ({"level": 1.5}, {"price_max": 6}, ["of valuations are above B"]),
        (
            {"level": 4, "tilt": 3},
            PRINTED,
            ["logistic model predicts better", "fails its goodness-of-fit test"],
        ),
    ],
)
def test_a_calibration_warns_of_what_is_wrong(log, settings, expected, rng):
    fit = calibrate(bowl_log(rng, 4000, **log), CalibrationSettings(**settings), "log")
    told = " ".join(fit.report["warnings"])
    assert all(warning in told for warning in expected) and bool(told) == bool(expected)


def test_the_report_is_computed_as_it_says(rng):
    offers = bowl_log(rng, 20_000)
    fit = calibrate(offers, CalibrationSettings(**PRINTED, price_max=5), "log")
    report, sold = fit.report, offers["accepted"]
    means, noise = offers[[0, 1, 2]].to_numpy() ** 2 @ [1, 0.5, 0.8], stats.beta(5, 5, -3, 6)
    assert report["valuations_below_zero"] == pytest.approx(noise.cdf(-means).mean(), abs=0.005)
    assert report["valuations_above_top"] == pytest.approx(noise.sf(5 - means).mean(), abs=0.005)
    truth = log_loss(sold, noise.sf(offers["price"] - means))
    logistic = LogisticRegression().fit(columns := offers.iloc[:, :4].to_numpy(), sold)
    rivals = [
        stats.bernoulli(sold.mean()).entropy(),
        log_loss(sold, logistic.predict_proba(columns)),
    ]
    losses = [report["log_loss"][name] for name in ("model", "constant", "logistic")]
    assert losses == pytest.approx([truth, *rivals], abs=0.001)
    curve = pd.DataFrame(report["noise_curve"]).query("0.1 < model < 0.9")
    np.testing.assert_allclose(curve["model"], noise.cdf(curve["offset"]), atol=0.01)
    binomial = np.sqrt(curve["empirical"] * (1 - curve["empirical"]) / curve["offers"])
    np.testing.assert_allclose(curve["se"], binomial, rtol=0.02)
    assert (abs(curve["empirical"] - curve["model"]) < 3.5 * curve["se"]).all()


@pytest.mark.parametrize(("centre", "features"), [(True, [-1, 1]), (False, [1, 3])])
def test_prices_are_rescaled_and_logged_and_features_scaled(centre, features):
    offers = pd.DataFrame({"x": [2, 6], "price": [1000, 1000 * np.e**2], "accepted": [1, 0]})
    sample = prepare(offers, CalibrationSettings(price_scale="log", price_unit=1000, centre=centre))
    np.testing.assert_allclose([sample.X[:, 0], sample.prices], [features, [0, 2]])


def test_the_default_config_fits_the_loans_as_the_paper_says():
    settings = plan().calibrations["auto_loan"].fit.settings
    assert settings.model_dump().items() >= PRINTED.items()
    assert (settings.clusters, settings.noise_power, settings.price_max) == (20, 4, 6)


def test_trimming_counts_tails_and_spares_a_rare_indicator():
    offers = pd.DataFrame(
        {"rare": np.arange(1000) == 500, "price": np.arange(1, 1001), "accepted": 1}
    )
    sample = prepare(offers, CalibrationSettings(trim=0.01))
    assert (sample.prices.min(), sample.prices.max(), len(sample.prices)) == (11, 990, 980)


def test_too_few_rows_for_the_clusters():
    with pytest.raises(InputError, match=r"apples: 660 usable rows are too few for 20 cluster"):
        calibrate(read_apples(), CalibrationSettings(clusters=20), "apples")


def test_apples_are_the_published_survey():
    apples = read_apples()
    assert (len(apples), apples["price"].nunique()) == (660, 9)
    assert apples["accepted"].mean() == pytest.approx(0.62, abs=0.005)


def test_loan_price_worked_example():
    assert loan_price(31_000, 587.1410033, 60) == pytest.approx(2970.48, abs=0.005)
    assert monthly_payment(1200, 0, 12) == 100
    assert monthly_payment(1000, 12, 2) == pytest.approx(1000 / (1 / 1.01 + 1 / 1.01**2))


def test_stand_in_has_the_published_statistics():
    loans = make_stand_in(50_000, 1)
    correlations = loans.corr(numeric_only=True)
    published = {
        ("apply", "Amount_Approved"): -0.35,
        ("apply", "Competition_rate"): 0.16,
        ("apply", "Primary_FICO"): 0,
        ("rate", "Primary_FICO"): -0.71,
        ("Term", "Competition_rate"): 0.5,
        ("onemonth", "Competition_rate"): 0.37,
        ("Term", "Primary_FICO"): -0.14,
        ("onemonth", "rate"): 0.16,
    }
    assert {pair: correlations.loc[pair] for pair in published} == pytest.approx(
        published, abs=0.03
    )
    assert loans["apply"].mean() == pytest.approx(0.22, abs=0.01)
    assert (loans["onemonth"] < 1.13).mean() == pytest.approx(0.44, abs=0.01)
    assert (loans["Term"] == 60).mean() == pytest.approx(0.49, abs=0.01)
    assert loans["rate"].between(2.45, 15.53).all()
    quartiles = loans[["Primary_FICO", "Amount_Approved", "rate"]].quantile([0.25, 0.5, 0.75]).T
    published = [[692, 726, 762], [17_800, 25_000, 33_000], [4.49, 5.09, 6.39]]
    np.testing.assert_allclose(quartiles, published, rtol=0.01)


def test_warns_of_a_fit_no_better_than_a_constant(rng):
    offers = pd.DataFrame(rng.random((1000, 2)), columns=["x", "price"])
    for sold, warned in [
        (rng.random(1000) < 0.5, True),
        (rng.random(1000) > offers["price"], False),
    ]:
        warnings = calibrate(offers.assign(accepted=sold), CalibrationSettings(), "log").report[
            "warnings"
        ]
        assert any("no better than a constant" in warning for warning in warnings) == warned


def test_one_mistyped_price_moves_nothing(rng):
    offers = pd.DataFrame({"x": rng.random(1500), "price": rng.uniform(20, 100, 1500)})
    offers["accepted"] = offers["price"] < 40 + 30 * offers["x"] + rng.normal(0, 8, 1500)
    typo = pd.concat([offers, pd.DataFrame([{"x": 0.5, "price": 99_999, "accepted": False}])])
    clean, dirty = (calibrate(log, CalibrationSettings(), "log") for log in (offers, typo))
    assert dirty.price_max == pytest.approx(clean.price_max, rel=0.02)
    assert dirty.model.noise.half_width == pytest.approx(clean.model.noise.half_width, rel=0.02)
