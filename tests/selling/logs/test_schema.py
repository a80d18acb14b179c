"""What a column is gets settled once, and later tables are read in the same way."""

import numpy as np
import pandas as pd
import pytest
from quotes import COLUMNS, sizes, with_outcomes
from scipy.special import expit

from pricelearn import DataWarning, InputError
from pricelearn.selling.logs.customer_table import CustomerTable
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.schema import Schema
from pricelearn.tabular import table

DAYS = pd.date_range("2031-03-03", periods=100)


def read(source, reading=None, **roles):
    return read_log(source, Roles(**COLUMNS | roles), LimitSettings(), reading or {})


def later(log, customers, **reading):
    return CustomerTable.read(customers, Schema.restored(log.schema.stored()), [], reading).values


def told(log):
    return " ".join(finding.message for finding in log.findings)


@pytest.fixture
def dated(rng):
    return sizes(rng, 100).assign(day=DAYS)


def test_the_order_of_rows_changes_nothing(rng):
    log = sizes(rng, 200).assign(kind=rng.choice(["a", "b"], 200), who=rng.integers(40, size=200))
    roles = {"features": ["size", "kind"], "customer_id": "who"}
    first, second = read(log, **roles), read(log.sample(frac=1, random_state=0), **roles)
    np.testing.assert_array_equal(first.customers.X, second.customers.X)
    for name in ("prices", "sold", "groups"):
        np.testing.assert_array_equal(getattr(first, name), getattr(second, name))


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "Europe/Berlin", "America/Denver"])
@pytest.mark.parametrize("as_text", [False, True])
def test_midnight_in_a_zone_is_that_day(zone, as_text, dated):
    local = DAYS.tz_localize(zone)
    log = read(dated.assign(day=local.astype(str) if as_text else local), date="day")
    assert log.file.values["day"].tolist() == DAYS.tolist()
    summer, winter = (pd.Timestamp(day, tz=zone) for day in ("2031-07-05", "2031-12-06"))
    for day in (summer, winter, winter.tz_convert("UTC"), "2031-12-06"):
        assert later(log, {"day": [day]})["day"][0].day_name() == "Saturday"


@pytest.mark.parametrize("form", ["%d%m%Y", "%Y%m%d", "%d.%m.%y", "%d %b %Y"])
def test_each_form_of_a_date_is_the_same_day(form, dated):
    log = read(dated.assign(day=DAYS.strftime(form)), date="day")
    assert log.file.values["day"].tolist() == DAYS.tolist()
    assert later(log, {"day": [f"{DAYS[0]:{form}}"]})["day"][0] == DAYS[0]


def test_a_number_is_refused_where_the_log_had_dates(dated):
    with pytest.raises(InputError, match="column 'day', row 0: '47910' is not a date"):
        later(read(dated, date="day"), {"day": [47910]})


@pytest.mark.parametrize("slip", ["2013-04-01", "2032-04-01", "2301-04-01"])
def test_a_mistyped_year_is_named_and_left_out(slip, dated):
    dated.loc[29, "day"] = pd.Timestamp(slip)
    log = read(dated, date="day")
    assert f"{slip} in row 29" in told(log) and log.left_out == {"odd date": 1}
    assert not read(dated.drop(index=29), date="day").left_out


@pytest.mark.parametrize("reading", [{}, {"text_features": ["sku"]}])
def test_a_code_is_known_with_or_without_its_zeros(reading, rng):
    code = rng.integers(25, size=400)
    quote = rng.lognormal(4, 1, 25)[code] * rng.uniform(0.8, 1.2, 400)
    log = with_outcomes(rng, np.full(400, 0.5), sku=[f"{c + 8:04}" for c in code], quote=quote)
    log = read(log, reading, features=["sku"])
    found = later(log, {"sku": ["0009", "9", "9.0", "X9"]})["sku"]
    assert found.tolist() == ["0009", "0009", "0009", "X9"]


def test_one_column_may_have_several_roles_in_any_spelling(rng):
    log = sizes(rng, 100).assign(Cost=np.append(0, rng.uniform(5, 9, 99)))
    log = read(log, features=["COST"], cost="cost", reference_price=" Cost")
    assert log.schema.features == ["COST"] and log.left_out == {"missing COST": 1}


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("title", ["", "Prospects, by name\n"])
def test_a_table_whose_columns_are_all_optional(delimiter, title, rng, tmp_path):
    log = read(sizes(rng, 100).assign(cost=3), cost="cost")
    (file := tmp_path / "new.csv").write_text(f"{title}name{delimiter}cost\nAsh{delimiter}4\n")
    assert later(log, file)["cost"].tolist() == [4]


@pytest.mark.parametrize("written", [["40%", "25%", "10%"], [0.4, 0.25, 0.1]])
def test_rates_become_counts(written):
    totals = pd.DataFrame({"quote": [1, 2, 3], "shown": [500, 200, 100], "won": written})
    log = read(totals, offers="shown")
    assert log.offers @ log.sold == pytest.approx(260) and "holds rates" in told(log)


def test_billions_of_offers_keep_their_sales():
    totals = pd.DataFrame({"quote": [1, 2], "shown": 3 * 10**9, "won": [6 * 10**7, 10**7]})
    log = read(totals, offers="shown")
    assert log.offers @ log.sold == pytest.approx(7 * 10**7)


@pytest.mark.parametrize("blank", [None, "-", "none"])
def test_a_blank_discount_is_none(blank, rng):
    off = rng.choice([0, 10, 20], 200)
    log = with_outcomes(
        rng, np.full(200, 0.5), quote=pd.Series(off, dtype=object).replace(0, blank)
    )
    log = read(log, discount="percent")
    assert np.sum(log.prices == 100) == np.sum(off == 0) and "read as no discount" in told(log)


@pytest.mark.parametrize(("name", "steps"), [("step", [-5, 0, 5, 10]), ("uplift_pct", [2, 4, 8])])
def test_a_change_is_not_taken_for_a_price(name, steps, rng):
    step = rng.choice(steps, 400)
    log = with_outcomes(rng, expit(1 - step / 10), **{name: step})
    assert "looks like a change and not a price" in told(read(log, price=name))


def test_every_unknown_outcome_is_listed(rng):
    log = sizes(rng, 100).assign(won=["Signed", "Left"] * 49 + ["Lapsed", "won"])
    with pytest.raises(InputError, match=r"'Signed' is not a known outcome.*'Left', 'Lapsed':"):
        read(log)


def test_columns_that_are_too_many_to_read_are_announced(rng, monkeypatch):
    monkeypatch.setattr(table, "MOST_CELLS", 250)
    assert "1 unnamed column(s) were neither read nor checked" in told(read(sizes(rng, 100)))


def test_a_very_long_log_is_sampled_unless_sales_are_rare(rng, monkeypatch):
    monkeypatch.setattr("pricelearn.selling.logs.reading.ENOUGH_ROWS", 300)
    monkeypatch.setattr("pricelearn.selling.logs.reading.ENOUGH_OF_EACH", 100)
    assert len(log := read(sizes(rng, 1000))) == 300 and "700" in told(log)
    assert len(read(sizes(rng, 1000, worth=2))) == 1000


def test_a_series_follows_its_labels(rng):
    log = read(sizes(rng, 100))
    customers = CustomerTable.read(pd.DataFrame(index=["a", "b"]), log.schema, [], {})
    assert customers.amount(pd.Series({"c": 3, "b": 2, "a": 1}), "cost").tolist() == [1, 2]
    assert customers.amount(pd.Series([5, 6]), "cost").tolist() == [5, 6]
    with pytest.raises(InputError, match="by its index, which has no 'a'"):
        customers.amount(pd.Series({"b": 2, "c": 3}), "cost")
    with pytest.warns(DataWarning, match="matched by position"):
        customers.amount(pd.Series({"x": 2, "y": 3}), "cost")


def test_a_price_a_day_is_grouped_by_day_though_customers_are_named(rng):
    day = rng.integers(20, size=300)
    quote = rng.choice([10, 20, 30], 20)[day]
    log = with_outcomes(rng, 1 - quote / 40, quote=quote, day=DAYS[day], who=range(300))
    assert read(log, date="day", customer_id="who").groups.max() == 19


def test_a_placeholder_date_is_left_out(dated):
    dated.loc[:5, "day"] = pd.Timestamp("2099-12-31")
    assert read(dated, date="day").left_out == {"odd date": 6}


@pytest.mark.parametrize("form", ["%d%m%y", "%m%d%y", "%d.%m"])
def test_a_date_that_passes_for_a_number_is_refused(form, dated):
    with pytest.raises(InputError, match="looks like a date that does not sort"):
        read(dated.assign(day=DAYS.strftime(form)), date="day")


def test_rates_without_a_sign_go_by_their_name_or_cast_doubt():
    totals = pd.DataFrame({"quote": [1, 2], "shown": 1000, "won": [40.5, 20], "won_pct": [40, 20]})
    named = read(totals, offers="shown", accepted="won_pct")
    assert named.offers @ named.sold == pytest.approx(600)
    assert [finding.severity.name for finding in read(totals, offers="shown").findings] == ["DOUBT"]


def test_discounts_with_a_minus_sign_are_not_taken_for_surcharges(rng):
    log = with_outcomes(rng, np.full(100, 0.5), quote=rng.choice([0, -10, -20], 100))
    assert "read as a surcharge" in told(read(log, discount="percent"))
