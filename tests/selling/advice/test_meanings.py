"""Nothing that reading drops, merges or settles changes the advice unnoticed."""

import zipfile
from functools import partial

import numpy as np
import pandas as pd
import pytest
from project import REFERENCE
from quotes import COLUMNS, with_outcomes
from scipy.special import expit

from pricelearn import DataWarning, InputError, fit_demand, load, read_offers
from pricelearn.selling.advice.page import wording
from pricelearn.selling.advice.page.segments import segments
from pricelearn.selling.advice.report import Request, make_report
from pricelearn.selling.logs.roles import LimitSettings, Roles

pytestmark = [
    pytest.mark.filterwarnings("ignore::pricelearn.DataWarning"),
    pytest.mark.usefixtures("quick_models"),
]
fitted = partial(fit_demand, **COLUMNS, randomised=True)


@pytest.fixture
def report(tmp_path):
    def make(log, **roles):
        if isinstance(log, pd.DataFrame):
            log.to_csv(tmp_path / "log.csv", index=False)
            log = tmp_path / "log.csv"
        roles = Roles(**COLUMNS, randomised=True, **roles)
        return make_report(Request(str(log), None, roles, LimitSettings(), {}, {}))

    return make


def ladder(rng, n=2000):
    quote = rng.choice([60, 80, 100, 120, 140], n)
    return with_outcomes(rng, expit((75 - quote) / 25), quote=quote)


@pytest.mark.parametrize(
    "chance_of_blank",
    [
        lambda log: 0.8 * (1 - log["won"]),
        lambda log: 0.6 * (1 - log["won"]) * (log["quote"] == 100),
    ],
    ids=["lost quotes", "lost quotes in the middle arm"],
)
def test_outcomes_that_are_blank_by_price_withhold_act(chance_of_blank, rng):
    log = ladder(rng)
    log["won"] = log["won"].mask(rng.random(len(log)) < chance_of_blank(log))
    fit = fitted(log)
    assert fit.verdict == "test" and "left out goes with its price" in fit.reason
    with pytest.warns(DataWarning, match="left out goes with its price"):
        read_offers(log, **COLUMNS, features=[])


def test_outcomes_that_are_blank_by_chance_or_by_product_keep_act(rng):
    log = ladder(rng, 4000).assign(product=rng.choice(["a", "b"], 4000))
    is_dear = log["product"] == "b"
    log["quote"] *= np.where(is_dear, 3, 1)
    log["won"] = log["won"].mask(rng.random(4000) < np.where(is_dear, 0.6, 0.1))
    assert fitted(log, features=["product"]).verdict == "act"


def test_a_cost_that_is_booked_only_for_sales_is_named(rng):
    log = ladder(rng, 300)
    with pytest.raises(InputError, match="missing cogs"):
        fitted(log.assign(cogs=np.where(log["won"], 30, np.nan)), cost="cogs")


@pytest.mark.parametrize(
    "codes", [["b7q", "B7q"], ["2.3", "2.30"], ["07", "7"], ["9" * 17 + "1", "9" * 17 + "2"]]
)
def test_codes_that_look_alike_and_differ_in_price_stay_apart(codes, rng, tmp_path):
    log = ladder(rng).assign(code=rng.choice(codes, 2000))
    log["quote"] *= np.where(log["code"] == codes[1], 3, 1)
    fitted(log, features=["code"]).save(tmp_path / "fit.npz")
    advice = load(tmp_path / "fit.npz").recommend({"code": codes})
    assert advice["price"].tolist() == [60, 180] and not advice["unseen"].any()
    assert read_offers(log, **COLUMNS, features=["code"]).iloc[:, 0].nunique() == 2
    assert "'code'" in fitted(log).reason


def test_a_label_that_was_retyped_after_a_sale_is_still_one_label(rng):
    log = ladder(rng).assign(region=rng.choice(["north", "south"], 2000))
    retyped = log.assign(region=log["region"].mask(log["won"] == 1, log["region"].str.upper()))
    clean, fit = (fitted(own, features=["region"]) for own in (log, retyped))
    assert (fit.verdict, fit.gain) == ("act", clean.gain)


@pytest.mark.parametrize("written", ["{} pcs", "{}kg", "x{}", "{} Stück"])
def test_a_quantity_with_its_unit_is_a_quantity(written, rng):
    log = ladder(rng)
    counts = log["won"] * (1 + rng.poisson(20 * (log["quote"] / 100) ** -2))
    plain = log.assign(quantity=counts)
    worded = log.assign(quantity=counts.map(written.format))
    fit = fitted(worded)
    assert fit.verdict == "stop" and "--units quantity" in fit.reason
    assert fitted(worded, units="quantity").gain == fitted(plain, units="quantity").gain


def test_quantities_in_two_units_are_not_added_up(rng):
    log = ladder(rng, 300).assign(quantity=rng.choice(["500 g", "2 kg"], 300))
    with pytest.raises(InputError, match=r"'quantity'.*is not a number"):
        fitted(log, units="quantity")


def falling(rng, periods, n=1500):
    """Customers would pay 135 at first, and 75 in the last period."""
    time, quote = np.sort(rng.integers(len(periods), size=n)), rng.uniform(50, 140, n).round()
    worth = np.linspace(135, 75, len(periods))[time]
    region = rng.choice(["north", "south"], n)
    chances = expit((worth + 15 * (region == "north") - quote) / 10)
    return with_outcomes(rng, chances, week=np.array(periods)[time], region=region, quote=quote)


@pytest.mark.parametrize(
    ("periods", "is_shuffled"),
    [
        ([*range(44, 53), *range(1, 9)], True),
        ([10, 11, 12, 1, 2, 3], True),
        ([*range(27, 53), *range(1, 27)], False),
        ([*range(1, 53)] * 2, False),
        ([f"2025.{month}" for month in range(1, 13)], True),
    ],
)
def test_periods_that_do_not_keep_time_are_stopped(periods, is_shuffled, rng):
    log = falling(rng, periods)
    fit = fitted(log.sample(frac=1, random_state=0) if is_shuffled else log, date="week")
    assert fit.verdict == "stop" and "not the present" in fit.reason


def test_a_column_of_years_shows_that_weeks_start_again(rng):
    log = falling(rng, [*range(27, 53), *range(1, 27)])
    log["year"] = np.where(log["week"] >= 27, 2025, 2026)
    assert "not the present" in fitted(log.sample(frac=1, random_state=0), date="week").reason


def test_a_year_of_weeks_that_is_sorted_by_region_keeps_time(rng):
    log = falling(rng, range(1, 53)).sort_values(["region", "week"])
    assert fitted(log, date="week", features=["region"]).verdict == "act"


def test_with_a_date_every_price_on_the_page_is_for_now(report, rng):
    made = report(falling(rng, range(1, 21), 4000), date="week", features=["region"], cost=30)
    prices = np.arange(50, 141)
    margins = (prices - 30) * (expit((75 - prices) / 10) + expit((90 - prices) / 10))
    assert np.interp(made.single_price.price, prices, margins) > 0.95 * margins.max()
    # Over the whole log, the best price is about 95. The chart's dots lie 9 apart.
    assert abs(made.curve.top.price - prices[margins.argmax()]) < 18
    assert "for now, which is the log's last 'week', 20." in wording.about_prices(made)[0]


def counts_by_page(rng):
    quote, visits = rng.choice([19, 24, 29], 60), rng.poisson(300, 60)
    won = rng.binomial(visits, expit((20 - quote) / 5))
    return pd.DataFrame(
        {"site": np.repeat(list("ABC"), 20), "quote": quote, "visits": visits, "won": won}
    )


@pytest.mark.parametrize("label", ["Total", "Yhteensä", ""])
def test_a_row_of_totals_is_no_offer(label, rng):
    log = counts_by_page(rng)
    total = pd.DataFrame([[label, 24, *log[["visits", "won"]].sum()]], columns=log.columns)
    clean, fit = (fitted(own, offers="visits") for own in (log, pd.concat([total, log])))
    assert fit.gain == clean.gain and "rows left out (row of totals: 1)" in fit.warnings


def test_subtotals_are_no_offers_and_a_brand_called_total_is(rng):
    log = counts_by_page(rng)
    sums = log.groupby("site", as_index=False)[["visits", "won"]].sum()
    whole = pd.concat([log, sums.assign(site=sums["site"] + " total", quote=24)])
    assert "rows left out (row of totals: 3)" in fitted(whole, offers="visits").warnings
    unmarked = pd.concat([log, sums.assign(quote=24)])
    assert "rows left out (row of totals: 3)" in fitted(unmarked, offers="visits").warnings
    branded = fitted(log.replace({"site": {"A": "Total"}}), offers="visits")
    assert branded.gain == fitted(log, offers="visits").gain


def test_a_placeholder_in_an_unnamed_column_is_no_change_in_price(rng):
    for _ in range(6):
        quote, is_unknown = rng.choice([6000, 7000, 8000, 9000], 800), rng.random(800) < 0.02
        age = np.where(is_unknown, 999, rng.integers(20, 70, 800))
        log = with_outcomes(rng, expit((4500 - quote) / 1500) * ~is_unknown, quote=quote, age=age)
        assert "looks like a change" not in " ".join(fitted(log).warnings)


@pytest.mark.parametrize("column", ["quote", "units", "cost"])
def test_a_placeholder_in_a_role_is_read_as_a_blank(column, rng):
    log = ladder(rng).assign(cost=rng.choice([10, 12], 2000))
    log["units"] = log["won"] * rng.integers(1, 4, 2000)
    is_unknown = rng.random(2000) < 0.05
    nines, blanks = (
        fitted(
            log.assign(**{column: log[column].mask(is_unknown, mark)}), units="units", cost="cost"
        )
        for mark in (999, np.nan)
    )
    assert (nines.verdict, nines.gain) == (blanks.verdict, blanks.gain)
    assert any(f"nines in place of {column}" in warning for warning in nines.warnings)


def write_ods(table, path):
    """Its discounts are formatted as percents."""

    def cell(name, value):
        kind = "percentage" if name == "quote" else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    head = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
        for name in table
    )
    rows = ["".join(map(cell, table, row)) for row in table.to_numpy()]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in [head, *rows])
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="Log">{body}</table:table>'
        file.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")


def test_percents_whose_format_is_not_read_are_refused(rng, tmp_path):
    off = rng.choice([0, 0.1, 0.2], 600)
    write_ods(with_outcomes(rng, expit(14 * off - 2), quote=off), tmp_path / "log.ods")
    with pytest.raises(InputError, match=r"may mean 0\.2% or 20%.*save the sheet as xlsx or CSV"):
        fitted(tmp_path / "log.ods", discount="percent")
    fit = fitted(tmp_path / "log.ods", discount="share")
    assert fit.recommend(pd.DataFrame(index=[0]))["recommended_discount"][0] == 0.2


def stores(rng, count, days=30, weeks_apart=False):
    """Every price earns the same, and stores differ widely."""
    store, day = np.divmod(np.arange(count * days), days)
    draw = store * days + day // 7 if weeks_apart else store
    quote = rng.permutation(np.resize([4, 5, 6], draw.max() + 1))[draw]
    level = rng.lognormal(0, 0.3, draw.max() + 1)[draw]
    visits = rng.poisson(300, len(store))
    won = rng.binomial(visits, 0.5 * level / quote)
    when = pd.Timestamp("2025-03-03") + pd.to_timedelta(day, "D")
    return pd.DataFrame(
        {"Filiale": store, "when": when, "quote": quote, "visits": visits, "won": won}
    )


@pytest.mark.parametrize("count", [12, 90])
def test_the_interval_counts_the_stores_whether_or_not_they_are_named(count, report, rng):
    log = stores(rng, count)
    unnamed, named = (
        report(log, offers="visits"),
        report(log, offers="visits", customer_id="Filiale"),
    )
    assert unnamed.analysis.log.groups.max() + 1 == count
    assert unnamed.analysis.assessment.verdict == named.analysis.assessment.verdict == "test"


@pytest.mark.parametrize("days_later", [0, 2])
def test_the_interval_counts_each_stores_weeks(days_later, report, rng):
    log = stores(rng, 10, days=28, weeks_apart=True)
    log["when"] += pd.Timedelta(days=days_later)
    log.loc[[5, 100], "quote"] -= 1
    made = report(log, offers="visits")
    assert made.analysis.log.groups.max() + 1 == 40


def test_a_table_with_a_row_for_each_store_has_as_many_draws(report, rng):
    log = stores(rng, 12).groupby(["Filiale", "quote"], as_index=False)[["visits", "won"]].sum()
    assert report(log, offers="visits").analysis.log.groups.max() + 1 == 12


def test_an_arm_or_a_price_with_tax_is_no_store(rng):
    log = ladder(rng)
    tax = rng.choice([1.077, 1.19], len(log))
    extended = log.assign(flyer="F" + log["quote"].astype(str), gross=log["quote"] * tax)
    extended["site_version"] = extended["flyer"]
    extended["campaign"] = extended["flyer"] + rng.choice(["-web", "-mail"], len(log))
    assert fitted(extended).gain_low == fitted(log).gain_low


def with_a_free_arm(rng, n=3000):
    branch = rng.choice(["east", "west"], n)
    quote = rng.choice([6, 10, 14, 20], n) * ~((branch == "east") & (rng.random(n) < 0.4))
    chances = np.where(quote == 0, 0.96, expit((9 - quote) / 6))
    return with_outcomes(rng, chances, branch=branch, quote=quote)


def test_a_free_offer_counts_in_the_gain_and_not_in_the_usual_price(report, rng):
    log = with_a_free_arm(rng)
    made = report(log, features=["branch"], cost=2)
    _, _, _, low, high = made.analysis.assessment
    advised = made.priced.advice["price"]
    earned = (log["quote"] - 2) * np.where(log["quote"] == 0, 0.96, expit((9 - log["quote"]) / 6))
    assert made.analysis.assessment.verdict == "act"
    assert low < ((advised - 2) * expit((9 - advised) / 6)).mean() / earned.mean() - 1 < high
    assert made.priced.usual.min() > 10 and "3,000 offers used" in wording.money(made)


def test_a_price_test_stays_near_each_customers_own_prices(report, rng):
    wide = rng.random(300) < 0.5
    quote = np.where(wide, rng.choice([0, 2, 5, 20], 300), rng.choice([18, 20, 22], 300))
    log = with_outcomes(rng, expit((20 - quote) / 30), wide=wide, quote=quote)
    made = report(log[:120], features=["wide"])
    assert made.test.prices.max() <= 1.16 * 22


def test_the_page_labels_a_group_as_the_table_of_prices_does(report, rng, tmp_path):
    log = ladder(rng, 600).assign(
        zone=rng.choice([1, 2, 77], 600).astype("int16"), member=rng.choice(["yes", "no"], 600)
    )
    labels = {"zone": {1: "2", 2: "30", 77: "1"}}
    log.to_stata(tmp_path / "log.dta", write_index=False, value_labels=labels)
    made = report(tmp_path / "log.dta", features=["zone", "member"])
    for name in ("zone", "member"):
        shown = {s.label: s.offers for s in segments(made.analysis) if s.feature == name}
        assert shown == made.priced.joined()[name].value_counts().to_dict()


def coupons(rng, n=2000):
    cart, off = rng.lognormal(4.3, 0.3, n).round(2), rng.choice([0, 7, 14], n)
    return with_outcomes(rng, expit(0.25 * off - cart / 40 - 0.4), cart=cart, quote=off)


@pytest.mark.parametrize("kind", ["percent", "amount"])
def test_a_discount_comes_back_on_the_rungs_that_were_offered(kind, rng, tmp_path):
    log = coupons(rng)
    fitted(log, discount=kind, reference_price="cart", cost=20).save(tmp_path / "fit.npz")
    advised = set(load(tmp_path / "fit.npz").recommend(log)["recommended_discount"])
    assert 14 in advised and advised <= {0, 7, 14}


def test_a_saved_fit_with_discounts_in_money_still_gives_them():
    recorded = pd.read_json(REFERENCE / "format5/demand_fit_prices.json", dtype=False)
    advice = load(REFERENCE / "format5/demand_fit.npz").recommend(recorded)
    assert advice["recommended_discount"].tolist() == recorded["discount"].tolist()
