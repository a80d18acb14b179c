"""Logs in the shapes that firms hold, with the roles of their columns told."""

import numpy as np
import pandas as pd
import pytest
from quotes import COLUMNS, sizes, with_outcomes
from scipy.special import expit

from benchmarks.log_kinds import KINDS
from pricelearn import DataWarning, InputError, fit_demand, load
from pricelearn.selling.demand.candidates import Structural

pytestmark = pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")


def told(kind, seed=0):
    log = KINDS[kind](np.random.default_rng(seed))
    return log, fit_demand(log.table, **COLUMNS, **{"features": log.features} | log.roles)


def attainable_gain(log):
    """By brute force, among prices within 30% of each logged one."""
    logged = log.table["quote"].to_numpy() if log.logged_now is None else log.logged_now
    prices = np.outer(np.linspace(0.7, 1.3, 61), logged)
    best = np.argmax([row * log.sales(row) for row in prices], axis=0)
    return log.true_gain(prices[best, np.arange(len(logged))])


def slow(*kinds):
    return [pytest.param(kind, marks=pytest.mark.slow) for kind in kinds]


@pytest.mark.parametrize(
    "kind",
    ["many_products", "order_totals", "daily_counts", *slow("tenders", "inflation", "high_season")],
)
def test_a_large_gain_is_found_and_shown(kind, tmp_path):
    log, fit = told(kind)
    advice = fit.recommend(log.table)
    gain = log.true_gain(advice["price"].to_numpy())
    # The 99% interval is widened to 99.8%, since one log can fall just outside it by chance.
    slack = 0.1 * (fit.gain_high - fit.gain_low)
    assert fit.verdict == "act" and fit.gain_low - slack < gain < fit.gain_high + slack
    assert gain > 0.7 * attainable_gain(log)
    assert (advice["price"] <= log.table.get("list_price", np.inf)).all()
    fit.save(tmp_path / "fit")
    pd.testing.assert_frame_equal(load(tmp_path / "fit").recommend(log.table), advice)


@pytest.mark.parametrize("kind", ["quantities", *slow("rare_sales", "cliff")])
def test_a_gain_that_is_hard_to_see_is_still_found(kind):
    log, fit = told(kind)
    gain = log.true_gain(fit.recommend(log.table)["price"].to_numpy())
    assert fit.verdict != "stop" and gain > 0.5 * attainable_gain(log)


@pytest.mark.parametrize("seed", [0, *slow(*range(1, 8))])
def test_rare_sales_do_not_flatten_the_model(seed):
    log = KINDS["rare_sales"](np.random.default_rng(seed))
    X, prices = log.table[log.features].to_numpy(), log.table["quote"].to_numpy()
    model = Structural.of(X, prices, log.table["won"].to_numpy(float))
    cheap, dear = model.chances(X, np.tile([62.0, 114.0], (len(X), 1))).mean(axis=0)
    true_ratio = log.sales(114.0).mean() / log.sales(62.0).mean()
    assert dear / cheap == pytest.approx(true_ratio, abs=0.2)


def test_accounts_with_one_price_each_show_no_gain(models):
    assert told("repeat_accounts")[1].verdict == "test"


def test_products_that_sell_better_are_priced_higher(rng, models):
    """All are listed alike, so only the outcomes tell them apart. Their codes are numbers."""
    product, worth = rng.integers(40, size=4000), np.where(np.arange(40) % 2, 70, 40)
    quote = rng.uniform(25, 80, 4000)
    log = with_outcomes(rng, expit((worth[product] - quote) / 5), sku=product, quote=quote)
    fit = fit_demand(log, **COLUMNS, features=["sku"], text_features=["sku"])
    advice = fit.recommend({"sku": range(41)})
    assert advice["price"][1:40:2].min() > advice["price"][:40:2].max()
    assert advice["unseen"].tolist() == [""] * 40 + ["sku"]


def test_article_numbers_are_taken_for_labels(models):
    log = KINDS["many_products"](np.random.default_rng(0), 800)
    table = log.table.assign(product=log.table["product"].str[5:].astype(int) + 1000)
    fit = fit_demand(table, **COLUMNS, features=["member", "product"])
    assert log.true_gain(fit.recommend(table)["price"].to_numpy()) > 0.6 * attainable_gain(log)


def test_a_log_of_only_sales_needs_only_its_units(rng, models):
    """Units fall as exp(-price / 8), so 8 is the best price."""
    quote = rng.uniform(4, 14, 1500).round(2)
    log = pd.DataFrame({"quote": quote, "sold": rng.poisson(200 * np.exp(-quote / 8))})
    fit = fit_demand(log, price="quote", units="sold", randomised=True)
    advice = fit.recommend({"id": 1}).iloc[0]
    assert fit.verdict == "act" and advice["price"] == pytest.approx(8, abs=0.7)
    assert advice["expected_units"] == pytest.approx(200 * np.exp(-advice["price"] / 8), rel=0.03)
    with pytest.raises(InputError, match="cannot start from a fit with units"):
        fit.policy()


def test_a_volume_discount_is_not_taken_for_a_larger_order(rng, models):
    asked = rng.lognormal(3, 1, 3000).round() + 1
    usual = 50 * asked**-0.15
    quote = usual * rng.uniform(0.8, 1.2, 3000)
    log = with_outcomes(rng, expit(20 * (1.2 - quote / usual)), asked=asked, quote=quote)
    advice = fit_demand(log, **COLUMNS, units="asked").recommend(log)
    assert np.median(advice["price"] / usual) == pytest.approx(1.05, abs=0.04)


def test_a_quantity_that_only_sales_have_is_said_not_to_be_a_feature(rng, models):
    quote = rng.uniform(5, 15, 400)
    log = with_outcomes(rng, expit(10 - quote), quote=quote)
    log["boxes"] = log["won"] * rng.integers(1, 4, 400)
    fit = fit_demand(log, **COLUMNS, units="boxes", features=["boxes"])
    assert any("'boxes' is not used as a feature" in warning for warning in fit.warnings)


def test_the_totals_of_a_price_test_are_enough(models):
    totals = pd.DataFrame({"quote": [10, 20, 30], "shown": 4000, "won": [600, 500, 150]})
    fit = fit_demand(totals, **COLUMNS, offers="shown", randomised=True)
    assert fit.verdict == "act" and fit.recommend({"id": 1})["price"][0] == 20
    assert fit.gain == pytest.approx(10_000 / np.mean([6000, 10_000, 4500]) - 1, abs=0.02)


def test_a_later_date_keeps_its_season_and_an_earlier_one_becomes_now(models):
    log, fit = told("high_season")
    dates = pd.to_datetime(["2024-06-29", log.table["date"].max(), "2026-06-29"])
    old, now, summer = fit.recommend({"size": 0.5, "date": dates})["price"]
    assert old == pytest.approx(now, rel=0.03) and summer > 1.35 * now
    assert fit.recommend({"size": 0.5})["price"][0] == now


def test_one_price_a_day_is_no_trend(rng, models):
    day = rng.integers(90, size=6000)
    quote = rng.choice([20, 30, 40], 90)[day]
    date = pd.Timestamp("2025-01-01") + pd.to_timedelta(day, "D")
    log = with_outcomes(rng, expit((36 - quote) / 3), date=date, quote=quote)
    fit = fit_demand(log, **COLUMNS, date="date", randomised=True)
    assert fit.verdict == "act"
    assert fit.recommend({"id": 1})[["price", "lowest_quoted"]].values.tolist() == [[30, 20]]


def test_discounts_keep_their_group_with_none(rng, models):
    """A discount adds few sales, so none is best."""
    off = rng.choice([0, 10, 20, 30], 6000)
    log = with_outcomes(rng, 0.5 + off / 400, quote=off)
    hurried = fit_demand(log, **COLUMNS)
    assert hurried.verdict == "stop" and "--discount percent" in hurried.reason
    fit = fit_demand(log, **COLUMNS, discount="percent", randomised=True)
    assert "left out" not in str(hurried.warnings + fit.warnings)
    assert fit.recommend({"id": 1})[["price", "recommended_discount"]].values.tolist() == [[100, 0]]


def test_free_offers_are_kept_and_zeros_for_blanks_are_not(rng, models):
    quote = rng.choice([0, 5, 10, 15], 2000)
    free = fit_demand(with_outcomes(rng, 0.9 - quote / 22, quote=quote), **COLUMNS)
    assert not free.warnings and free.recommend({"id": 1})["price"][0] == 10
    log = sizes(rng).assign(quote=lambda log: log["quote"].mask(log.index < 200, 0))
    assert "price not positive: 200" in str(fit_demand(log, **COLUMNS).warnings)


def test_limits_in_columns_and_a_missing_reference_price(rng, models):
    log = KINDS["order_totals"](rng, 1000).table.assign(least=0.0)
    limits = {"price_floor": "least", "price_cap": "list_price"}
    fit = fit_demand(log, **COLUMNS, reference_price="list_price", **limits)
    with pytest.warns(DataWarning, match="1 row.s. get no price, since they have no 'list_price'"):
        advice = fit.recommend({"list_price": [100, 100, None], "least": [97, None, 1]})
    assert advice["price"][0] >= 97 > advice["price"][1] and np.isnan(advice["price"][2])
    with pytest.raises(InputError, match="no column 'least'"):
        fit.recommend({"list_price": 100})


@pytest.mark.parametrize(
    ("columns", "roles", "message"),
    [
        ({"won": 2}, {}, "name the column of offers with --offers"),
        ({"won": 3, "shown": 2}, {"offers": "shown"}, "more sales than the row has offers"),
        ({"boxes": -1}, {"units": "boxes"}, "column 'boxes', row 0: '-1' is a negative count"),
        ({"day": "soon"}, {"date": "day"}, "'soon' is not a date"),
        ({}, {"reference_price": "quote"}, "different columns"),
        ({}, {"customer_id": "who"}, "no column 'who'"),
        ({}, {"discount": "share"}, "cannot be above 1"),
        ({}, {"discount": "amount"}, "need a `reference_price`"),
        ({}, {"accepted": None}, "`accepted` must name"),
        ({"name": list(map("n{}".format, range(200)))}, {"features": "name"}, "one for each row"),
    ],
)
def test_a_wrong_role_is_named(columns, roles, message, rng):
    with pytest.raises(InputError, match=message):
        fit_demand(sizes(rng, 200).assign(**columns), **COLUMNS | roles)
