"""A misleading log is stopped with its cause, and an honest one is not."""

import numpy as np
import pandas as pd
import pytest
from quotes import COLUMNS, with_outcomes
from scipy.special import expit

from benchmarks.log_kinds import KINDS
from pricelearn import DataWarning, fit_demand

pytestmark = [
    pytest.mark.filterwarnings("ignore::pricelearn.DataWarning"),
    pytest.mark.usefixtures("models"),
]


@pytest.mark.parametrize(
    ("kind", "remedy"),
    [
        ("many_products", "add product to --features"),
        ("order_totals", "--reference-price list_price"),
        ("tenders", "--reference-price estimate"),
        ("quantities", "--units boxes"),
        ("high_season", "--date date"),
        ("repeat_accounts", "--customer-id account"),
        ("gap_feature", "'above' seems to be computed from the price and 'rival'"),
    ],
)
def test_a_misleading_log_is_stopped_even_if_called_randomised(kind, remedy, rng):
    log = KINDS[kind](rng, 2000)
    fit = fit_demand(log.table, **COLUMNS, features=log.features, randomised=True)
    assert (fit.verdict, fit.gain) == ("stop", None) and remedy in fit.reason
    with pytest.warns(DataWarning, match="do not use these prices"):
        assert fit.recommend(log.table[:3])["limited"].all()


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("x", lambda log: 100 * (log["quote"] / log["rival"] - 1)),
        ("x", lambda log: log["rival"] - log["quote"]),
        ("margin", lambda log: log["quote"] - 0.6 * log["rival"]),
    ],
)
def test_a_gap_is_noticed_without_the_rivals_price(name, formula, rng):
    log = KINDS["gap_feature"](rng, 2000).table
    log = log[["quote", "won"]].assign(**{name: formula(log).round(2)})
    assert "computed from the price" in fit_demand(log, **COLUMNS, features=[name]).reason


def test_a_list_price_with_many_blanks_is_noticed(rng):
    log = KINDS["order_totals"](rng, 2000).table
    log["list_price"] = log["list_price"].where(rng.random(2000) < 0.4)
    assert "--reference-price list_price" in fit_demand(log, **COLUMNS).reason


def test_a_mix_of_products_is_noticed_without_their_column(rng):
    log = KINDS["many_products"](rng, 2000).table.drop(columns="product")
    assert fit_demand(log, **COLUMNS).verdict == "stop"
    assert "mixes unlike products" in fit_demand(log, **COLUMNS, randomised=True).reason


def test_busy_hours_are_noticed_although_the_date_is_named(rng):
    time = pd.Timestamp("2025-01-01") + pd.to_timedelta(rng.integers(200 * 24, size=3000), "h")
    level = np.where(time.hour >= 18, 140, 100)
    quote = level * rng.uniform(0.85, 1.15, 3000)
    log = with_outcomes(rng, expit((level - quote) / 6), time=time, quote=quote)
    fit = fit_demand(log, **COLUMNS, date="time", randomised=True)
    assert fit.verdict == "stop" and "busy hours" in fit.reason


@pytest.mark.parametrize("name", ["duration", "debtToIncomeRatio"])
def test_a_feature_that_sets_the_price_is_not_computed_from_it(name, rng):
    feature = rng.uniform(1, 3, 1000)
    quote = 20 * (1 + feature) * rng.uniform(0.8, 1.2, 1000)
    log = with_outcomes(
        rng, expit((20 * (1 + feature) - quote) / 3), quote=quote, **{name: feature}
    )
    assert fit_demand(log, **COLUMNS, features=[name], randomised=True).verdict == "act"


def test_staff_who_know_more_never_get_act(rng):
    fit = fit_demand(KINDS["staff_know_more"](rng).table, **COLUMNS, features=["size"])
    assert fit.verdict == "test" and "keen customers" in fit.reason


def test_a_date_as_a_feature_is_not_enough(rng):
    log = KINDS["inflation"](rng, 2000).table
    fit = fit_demand(log, **COLUMNS, features=["size", "date"], randomised=True)
    assert fit.verdict == "test" and "--date date" in fit.reason


@pytest.mark.parametrize("on_ladder", [True, False])
def test_harmless_columns_do_not_stop_an_honest_test(on_ladder, rng, tmp_path):
    rows = 4000
    rival, cost = rng.uniform(40, 60, rows).round(2), rng.uniform(5, 20, rows).round(2)
    quote = (
        rng.choice([35.0, 45, 55, 65], rows) if on_ladder else rng.uniform(30, 70, rows).round(2)
    )
    log = with_outcomes(rng, expit((rival - quote) / 4), rival=rival, cost=cost, quote=quote)
    won = log["won"] == 1
    log = log.assign(
        order_id=range(rows),
        date=pd.Timestamp("2025-01-01") + pd.to_timedelta(rng.integers(400, size=rows), "D"),
        customer=rng.integers(900, size=rows),
        band=pd.cut(quote, [0, 40, 50, 60, 100]).astype(str),
        with_tax=(1.2 * quote).round(2),
        over_cost=quote - cost,
        against_rival=(quote / rival).round(3),
        revenue=quote * won,
        units=won * rng.integers(1, 5, rows),
        status=np.where(won, "paid", rng.choice(["lost", "silent"], rows)),
        shipped=pd.Series(pd.Timestamp("2026-03-01"), log.index).where(won),
        empty=None,
        tags=[["a", "b"]] * rows,
    )
    log.to_parquet(file := tmp_path / "log.parquet")
    fit = fit_demand(file, **COLUMNS, features=["rival"], randomised=True)
    assert fit.verdict == "act" and "column" not in str(fit.warnings)


def test_a_list_price_is_not_taken_for_a_result_of_its_discount(rng):
    log = KINDS["order_totals"](rng, 2000).table
    log = log.assign(off=(1 - log["quote"] / log["list_price"]).round(2))
    log = log.assign(saved=log["list_price"] - log["quote"])
    hurried = fit_demand(log, **COLUMNS, features=["reseller"])
    assert "--reference-price list_price" in hurried.reason
    fit = fit_demand(log, **COLUMNS, features=["reseller", "list_price"], randomised=True)
    assert fit.verdict != "stop"
