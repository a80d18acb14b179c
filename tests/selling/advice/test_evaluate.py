"""The value of a rule, against closed forms. benchmarks/coverage.py has the full simulation."""

import numpy as np
import pandas as pd
import pytest
from quotes import COLUMNS, renewals, with_outcomes

from pricelearn import DataWarning, InputError, evaluate
from pricelearn.selling.advice.valuation.value import Valuation
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.sales.selection import Selection, select_model
from pricelearn.selling.pricing.quoted import LIGHT_TRIM

RUNGS = np.array([10.0, 20, 30, 40])
pytestmark = pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")


def chances(rich, quote):
    return 1 - quote / np.where(rich, 90, 45)


def tilted(rng, ladder, n=4000):
    """The rich are mostly quoted more, so the rows at any one price are not typical."""
    rich = rng.random(n) < 0.5
    upper = rng.random(n) < np.where(rich, 0.8, 0.2)
    share = np.where(upper == rich, 0.8, 0.2)
    if ladder:
        quote, chance = RUNGS[2 * upper + rng.integers(2, size=n)], share / 2
    else:
        quote, chance = 10 + 15 * (upper + rng.random(n)), share / 15
    return with_outcomes(rng, chances(rich, quote), rich=rich, quote=quote, chance=chance)


def truth(poor, rich, cost=0):
    return ((poor - cost) * chances(False, poor) + (rich - cost) * chances(True, rich)) / 2


@pytest.mark.parametrize("ladder", [True, False])
@pytest.mark.parametrize("propensity", ["chance", None])
def test_the_value_is_near_the_closed_form(ladder, propensity, rng, models):
    found = evaluate(
        tilted(rng, ladder, 8000),
        lambda customers: np.where(customers["rich"], 30, 20),
        **COLUMNS,
        features=["rich"],
        cost=5,
        propensity=propensity,
    )
    assert 0.2 < found.high - found.low < 2
    assert abs(found.value - truth(20, 30, 5)) < 0.75 * (found.high - found.low)


class Blind(Selection):
    def held_out_sales(self, prices):
        return np.full(len(prices), 0.9)


@pytest.mark.parametrize(
    ("ladder", "price"),
    [
        (True, 30.0),
        pytest.param(False, 30.0, marks=pytest.mark.slow),
        pytest.param(False, 39.8, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("propensity", ["chance", None])
def test_intervals_cover_under_a_wrong_model(ladder, price, propensity, rng):
    errors = []
    for _ in range(12):
        roles = Roles(**COLUMNS, features=["rich"], propensity=propensity)
        log = read_log(tilted(rng, ladder, 6000), roles, LimitSettings(), {}, LIGHT_TRIM)
        selection = select_model(log, [])
        selection.__class__ = Blind
        valuation = Valuation(selection, np.full(len(log), price))
        found = valuation.margin().interval(log, 0.95)
        errors.append((found.value - truth(price, price)) / (found.high - found.value))
    assert np.mean(np.abs(errors) < 1) > 0.7 and abs(np.mean(errors)) < 0.5 and np.std(errors) > 0.2


def test_counted_offers_are_valued_as_the_single_ones(rng, models):
    single = tilted(rng, True, 12_000).assign(week=rng.integers(15, size=12_000))
    counted = single.groupby(["week", "rich", "quote"])["won"].agg(won="sum", shown="size")
    options = {**COLUMNS, "features": ["rich"]}
    expected = evaluate(single, lambda customers: 30, **options)
    found = evaluate(counted.reset_index(), lambda customers: 30, **options, offers="shown")
    assert found.value == pytest.approx(expected.value, rel=0.02)
    assert found.low < truth(30, 30) < found.high


def test_an_interval_counts_customers_and_not_their_rows(rng, models):
    """Each customer's answer is logged twenty times, which adds nothing to the evidence."""
    once = tilted(rng, True, 800).assign(customer=range(800))
    often = once.loc[once.index.repeat(20)].assign(visit=rng.random(16_000))
    expected = evaluate(once, lambda customers: 30, **COLUMNS, features=["rich"])
    options = {**COLUMNS, "features": ["rich", "visit"]}
    found = evaluate(often, lambda customers: 30, **options, customer_id="customer")
    assert found.high - found.low == pytest.approx(expected.high - expected.low, rel=0.25)


def test_a_rule_sees_only_what_a_seller_could(rng, tmp_path, models):
    log, seen = tilted(rng, True, 600).assign(own=2.0), []
    log.to_csv(file := tmp_path / "log.csv")

    def rule(customers):
        seen.append(list(customers))
        return customers.assign(price=np.where(customers["rich"], 30, 20))[::-1]

    options = {**COLUMNS, "features": ["rich"], "cost": "own"}
    assert evaluate(file, rule, **options) == evaluate(log.set_axis(log.index + 9), rule, **options)
    assert seen == [["rich", "own"]] * 2


@pytest.mark.parametrize(
    ("make", "rule", "options", "message"),
    [
        (renewals, lambda c: 1.6 * c["last"], {"features": ["last"]}, "outside the range"),
        (renewals, lambda c: 300, {"features": ["last"]}, "outside the range"),
        (lambda rng: tilted(rng, True), lambda c: 25, {}, "ladder .10, 20, 30, 40."),
        (lambda rng: tilted(rng, False, 60), lambda c: 25, {}, "in effect only"),
        (
            lambda rng: tilted(rng, True).assign(chance=0.9),
            lambda c: 20,
            {"propensity": "chance"},
            "propensities are wrong",
        ),
        (renewals, lambda c: [1, 2], {}, "must have shape"),
        (renewals, lambda c: np.nan, {}, "NaN"),
        (renewals, lambda c: c.quote, {"features": ["last"]}, "given only the features"),
        (renewals, 300, {}, "must be a function"),
    ],
)
def test_it_refuses_with_the_reason(make, rule, options, message, rng):
    with pytest.raises(InputError, match=message):
        evaluate(make(rng), rule, **COLUMNS, **options)


def test_a_rule_whose_merge_renumbers_the_rows_is_warned(rng, quick_models_here):
    tariff = pd.DataFrame({"rich": [False, True], "price": [20, 30]})
    log = tilted(rng, True, 600).sort_values("quote")
    with pytest.warns(DataWarning, match="If a merge renumbered them"):
        evaluate(log, lambda rows: rows.merge(tariff, how="left"), **COLUMNS, features=["rich"])
