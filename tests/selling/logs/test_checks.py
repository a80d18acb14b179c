"""Each check on its own: it finds its fault, and nothing in a sound twin."""

import numpy as np
import pandas as pd
import pytest
from quotes import COLUMNS, sizes, with_outcomes
from scipy.special import expit

from benchmarks.log_kinds import KINDS
from pricelearn import DataWarning, evaluate, read_offers
from pricelearn.selling.logs.checks import checklist
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.findings import Severity
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.sales.selection import select_model


def found(table, **roles):
    """The findings of each check that has any, by its name."""
    log = read_log(table, Roles(**COLUMNS | {"randomised": True} | roles), LimitSettings(), {})
    evidence = Evidence(log, select_model(log, ["logistic"]).errors)
    findings = {check.__name__: list(check(evidence)) for check in checklist.CHECKS}
    return {name: own[0] for name, own in findings.items() if own}


def serious(table, **roles):
    return [n for n, finding in found(table, **roles).items() if finding.severity != Severity.NOTE]


def hurried(kind):
    def make(rng):
        log = KINDS[kind](rng, 1200)
        return log.table, {"features": log.features}

    return make


def renewals(rng, rows=3000, spread=0.3):
    """Sales respond to the change, and hardly to last year's price."""
    last, change = rng.lognormal(6, spread, rows).round(2), rng.choice([-8, 0, 8, 16], rows)
    quote = (last * (1 + change / 100)).round(2)
    return with_outcomes(rng, expit(1 - change / 10), last=last, x=change, quote=quote)


def keyed_for_wins(rng, share_of_losses=0.1):
    off = rng.choice([0, 4, 8, 12, 16], 800)
    log = with_outcomes(rng, 0.35 + off / 300)
    is_keyed = (log["won"] == 1) | (rng.random(800) < share_of_losses)
    return log.assign(quote=250 * (1 - is_keyed * off / 100))


def timed(rng, evening):
    """One price a day, on good days and bad. Evenings may be dearer and busier."""
    day, hour = rng.integers(60, size=1500), rng.integers(8, 22, 1500)
    level = np.where(hour >= 18, evening, 1)
    quote = rng.choice([30, 40, 50, 60], 60)[day] * level
    chances = expit((level * (45 + rng.normal(0, 8, 60)[day]) - quote) / 8)
    time = pd.Timestamp("2031-01-01") + pd.to_timedelta(24 * day + hour, "h")
    return with_outcomes(rng, chances, time=time, quote=quote)


def drifting(rng):
    day, quote = rng.integers(300, size=800), rng.uniform(20, 60, 800)
    sent = {"sent on": pd.Timestamp("2031-01-01") + pd.to_timedelta(day, "D")}
    return with_outcomes(rng, expit((25 + day / 10 - quote) / 5), quote=quote, **sent), {}


def busy_evenings(rng):
    log = timed(rng, 1.6)
    return log.assign(quote=log["quote"] * rng.uniform(0.9, 1.1, len(log))), {"date": "time"}


def lost_quotes_left_blank(rng):
    log = sizes(rng, 600)
    return log.assign(won=log["won"].where((log["won"] == 1) | (rng.random(600) < 0.3))), {}


FAULTS = {
    "uncovered_cost": (lambda rng: (sizes(rng, 200), {"cost": 50}), "covers the cost"),
    "periods_out_of_order": (
        lambda rng: (sizes(rng, 200).assign(month=[11, 12, 1, 2] * 50), {"date": "month"}),
        "'month' seems to start again",
    ),
    "rows_left_out_by_price": (lost_quotes_left_blank, "goes with its price"),
    "features_after_sale": (
        lambda rng: (sizes(rng, 200).eval("paid = won * quote"), {"features": ["paid"]}),
        "'paid' all but gives the outcome away",
    ),
    "discounts_only_for_wins": (lambda rng: (keyed_for_wins(rng), {}), "only when a deal is won"),
    "features_computed_from_price": (hurried("gap_feature"), "from the price and 'rival'"),
    "changes_of_an_unknown_price": (lambda rng: (renewals(rng), {}), "--reference-price last"),
    "unexplained_times": (busy_evenings, "busy hours"),
    "confounders": (hurried("tenders"), "--reference-price estimate"),
    "unnamed_quantities": (hurried("quantities"), "--units boxes"),
    "unlike_products": (hurried("many_products"), "mixes unlike products"),
    "no_response_to_price": (lambda rng: (sizes(rng, 200).eval("won = 1 - won"), {}), "swap it"),
    "dates_as_features": (
        lambda rng: (KINDS["inflation"](rng, 500).table, {"features": ["date"]}),
        "--date date",
    ),
    "unnamed_trends": (drifting, "--date 'sent on'"),
}


@pytest.mark.parametrize("name", [check.__name__ for check in checklist.CHECKS])
def test_each_check_finds_its_fault(name, rng):
    make, words = FAULTS[name]
    table, roles = make(rng)
    assert words in found(table, **roles)[name].message


@pytest.mark.parametrize("as_feature", [False, True])
@pytest.mark.parametrize(
    ("written", "formula"),
    [
        (lambda log: log["x"], "price / (1 + x / 100)"),
        (lambda log: -log["x"] / 100, "price / (1 - x)"),
        (lambda log: 1 + log["x"] / 100, "price / x"),
        (lambda log: 100 + log["x"], "price / (x / 100)"),
        (lambda log: log["quote"] - log["last"], "price - x"),
    ],
)
def test_a_change_to_a_price_that_the_file_lacks(written, formula, as_feature, rng):
    log = renewals(rng).assign(x=written).drop(columns="last")
    findings = found(log, features=["x"] if as_feature else [])
    severity, message = findings["changes_of_an_unknown_price"]
    assert severity == Severity.STOP and formula in message and "confounders" not in findings


def test_a_change_that_is_lost_among_very_unlike_prices_is_known_by_its_name(rng):
    log = renewals(rng, 1500, spread=1.2).drop(columns="last").rename(columns={"x": "rise"})
    assert "changes_of_an_unknown_price" in serious(log)


def test_labelled_arms_are_not_sent_to_the_features(rng):
    log = renewals(rng).drop(columns="last").assign(x=lambda log: "v" + log["x"].astype(str))
    assert "that would only hide the fault" in found(log)["confounders"].message
    assert "changes_of_an_unknown_price" in serious(log, features=["x"])


def test_classes_of_unequal_size_are_no_arms_however_their_prices_were_drawn(rng):
    is_safe = rng.random(4000) < 0.15
    quote = np.where(is_safe, 6, 9) * rng.lognormal(0, 0.2, 4000)
    log = with_outcomes(rng, np.where(is_safe, 0.5, 0.2) - quote / 200, safe=is_safe, quote=quote)
    assert serious(log, features=["safe"]) == []


def test_classes_with_their_own_range_of_test_prices_are_no_arms(rng):
    is_risky = rng.random(4000) < 0.5
    quote = rng.uniform(4, np.where(is_risky, 12, 8))
    log = with_outcomes(
        rng, np.where(is_risky, 0.2, 0.5) - quote / 150, risky=is_risky, quote=quote
    )
    assert serious(log, features=["risky"]) == []


@pytest.mark.parametrize(
    ("name", "formula"),
    [("litres", "boxes * 0.75"), ("x", "-boxes"), ("order_value", "1.19 * boxes * quote + won")],
)
def test_a_quantity_in_another_form(name, formula, rng):
    log = KINDS["quantities"](rng, 1200).table.eval(f"{name} = {formula}").drop(columns="boxes")
    assert "unnamed_quantities" in serious(log)


def test_discounts_for_wins_off_each_products_own_price(rng):
    log = keyed_for_wins(rng).assign(item=rng.choice(list("abcd"), 800))
    log["quote"] *= log["item"].map({"a": 1, "b": 1.7, "c": 3, "d": 0.4})
    assert "discounts_only_for_wins" in serious(log, features=["item"])


@pytest.mark.parametrize("roles", [{"reference_price": "last"}, {"features": ["last"]}])
def test_a_change_is_harmless_once_the_earlier_price_is_named(roles, rng):
    assert serious(renewals(rng).rename(columns={"x": "change"}), **roles) == []


def test_discounts_that_are_always_recorded_are_sound(rng):
    assert serious(keyed_for_wins(rng, share_of_losses=1)) == []


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.choice([5, 15, 45, 90], 1500),
        lambda rng: rng.uniform(5, 90, 1500),
        lambda rng: np.exp(rng.uniform(1, 5, 1500)),
    ],
)
def test_flat_demand_in_a_wide_test_is_no_mix_of_products(draw, rng):
    log = with_outcomes(rng, 0.6 * (quote := draw(rng)) ** -0.1, quote=quote)
    assert serious(log) == [] and serious(log, randomised=False) == ["unlike_products"]


def test_the_time_of_day_does_not_spoil_a_daily_test(rng):
    assert serious(timed(rng, evening=1), date="time") == []


@pytest.mark.parametrize("rows", [6, 120])
def test_columns_that_restate_the_counts_are_harmless(rows, rng):
    quote, shown = np.resize([10, 20, 30, 40, 50, 60], rows), rng.integers(300, 340, rows)
    won = rng.binomial(shown, np.resize([0.6, 0.45, 0.44, 0.2, 0.19, 0.05], rows))
    log = pd.DataFrame({"quote": quote, "shown": shown, "won": won})
    log = log.eval("lost = shown - won\nrate = won / shown\ntaken = won * quote")
    assert serious(log, offers="shown", randomised=False) == []


@pytest.mark.parametrize(
    "door",
    [
        lambda log: evaluate(log, lambda customers: 400, **COLUMNS),
        lambda log: read_offers(log, **COLUMNS, features=[]),
    ],
)
def test_every_door_has_the_checks(door, rng):
    with pytest.warns(DataWarning) as caught:
        door(renewals(rng))
    assert any("'x' looks like a change" in str(warning.message) for warning in caught)
