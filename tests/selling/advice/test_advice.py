"""From a log to recommended prices."""

import numpy as np
import pandas as pd
import pytest
from project import REFERENCE
from quotes import (
    COLUMNS,
    WORTH,
    best_in_region,
    region_chances,
    regions,
    renewals,
    sizes,
    with_outcomes,
)
from scipy.special import expit
from sklearn.metrics import log_loss

from pricelearn import DataWarning, InputError, fit_demand, load, read_offers
from pricelearn.comparison.own_log import CHECKS
from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.selling.demand.candidates import MODELS
from pricelearn.selling.logs.sales.selection import CANDIDATES

EVERYONE = pd.DataFrame({"region": list(WORTH)}, index=[7, 3, 5])
pytestmark = pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")


@pytest.fixture(scope="module")
def fit():
    return fit_demand(regions(np.random.default_rng(0)), **COLUMNS, features=["region"])


def test_prices_and_chances_are_near_the_truth(fit):
    advice = fit.recommend(EVERYONE)
    assert advice.index.tolist() == [7, 3, 5] and not advice["limited"].any() and not fit.warnings
    np.testing.assert_allclose(advice["price"], list(map(best_in_region, WORTH)), atol=3)
    truth = region_chances(list(WORTH), advice["price"].to_numpy())
    np.testing.assert_allclose(advice["sale_probability"], truth, atol=0.06)
    np.testing.assert_allclose(
        fit.sale_probability(EVERYONE, advice["price"]), advice["sale_probability"]
    )


def test_costs_floors_caps_and_ladders(fit):
    def prices(**terms):
        return fit.recommend(EVERYONE.assign(own=[30, 70, 20]), **terms)["price"].tolist()

    best = [best_in_region(*pair) for pair in zip(WORTH, [30, 70, 20], strict=True)]
    assert prices(cost="own") == prices(cost=[30, 70, 20]) == pytest.approx(best, abs=3)
    assert prices(price_floor=45, price_cap=60) == [45, 60, 45]
    assert prices(price_cap="own") == [30, 70, 20]
    assert prices(price_ladder=[19.9, 39.9, 79.9, 500]) == [39.9, 79.9, 19.9]
    assert not fit.recommend(EVERYONE, price_floor=45, price_cap=60)["limited"].any()
    beyond = fit.recommend(EVERYONE, cost=120)
    assert beyond["price"].tolist() == [120] * 3 and beyond["limited"].all()
    with pytest.raises(InputError, match=r"cost \(50\) exceeds"):
        prices(cost=50, price_cap=40)
    with pytest.raises(InputError, match="no column 'costs'"):
        prices(cost="costs")


def test_customers_come_as_they_are_held(fit, tmp_path):
    (file := tmp_path / "today.csv").write_text("id;REGION;price\n007; birch ;1\n008;Cedar;\n9;;\n")
    with pytest.warns(DataWarning, match="2 customer.*'Cedar', a blank"):
        advice = fit.recommend(file)
    assert advice["id"].tolist() == ["007", "008", "9"] and advice["price (given)"][0] == "1"
    assert advice["unseen"].tolist() == ["", "region", "region"]
    assert advice["limited"].tolist() == [False, True, True]
    file.write_text("region\nBirch\n")
    for birch in [file, {"region": "Birch"}, [{"region": "Birch"}], EVERYONE.loc[3]]:
        assert fit.recommend(birch)["price"].tolist() == [advice["price"][0]]
    assert fit.recommend(EVERYONE[:0]).empty
    with pytest.raises(InputError, match="no column 'region'"):
        fit.recommend({"area": ["Birch"]})


def test_dates_truths_and_decimals_are_read_as_in_the_log(rng, tmp_path, models):
    day = pd.Timestamp("2031-01-01") + pd.to_timedelta(rng.integers(365, size=1500), "D")
    member, quote = rng.random(1500) < 0.5, rng.uniform(10, 90, 1500)
    worth = 30 + day.day_of_year / 10 + 15 * member
    log = with_outcomes(rng, expit((worth - quote) / 2), day=day, member=member, quote=quote)
    log = log.assign(area=rng.uniform(1000, 2000, 1500), member=np.where(member, "yes", "no"))
    log.to_csv(file := tmp_path / "log.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    fit = fit_demand(file, **COLUMNS, features=["day", "member", "area"])
    file.write_text("area,member,day\n1250,TRUE,02.11.2031\n1250,maybe,02.11.2031\n")
    advice = fit.recommend(file)
    same = fit.recommend({"day": pd.Timestamp("2031-11-02"), "member": 1, "area": 1250})
    assert advice["price"][0] == same["price"][0] == pytest.approx(69, abs=4)
    assert advice["unseen"].tolist() == ["", "member"]
    file.write_text("area,member,day\n1.250,no,2031-11-02\n")
    with pytest.raises(InputError, match="ambiguous"):
        fit.recommend(file)


def test_renewals_stop_at_what_was_tried(rng, models):
    with pytest.warns(DataWarning, match="advice stops at its edge"):
        fit = fit_demand(renewals(rng), **COLUMNS, features=["last"])
    advice = fit.recommend({"last": (last := renewals(rng)["last"])})
    rises = advice["price"] / last
    assert 1.2 < rises.quantile(0.15) < rises.quantile(0.995) < 1.28 and rises.max() < 1.35
    assert advice["limited"].mean() > 0.85
    with pytest.warns(DataWarning, match="1 of these prices"):
        fit.sale_probability({"last": [312, 312]}, [312, 2948])


def test_the_range_follows_a_cost_that_is_no_feature(rng, models):
    log = renewals(rng)
    fit = fit_demand(log, **COLUMNS, cost="last")
    advice = fit.recommend({"last": [200, 600, None]})
    np.testing.assert_allclose(advice["price"], [250, 750, np.nan], rtol=0.04)


def test_demand_may_follow_the_cost(rng, models):
    cost, markup = rng.lognormal(4, 0.8, 2000), rng.uniform(1.1, 1.9, 2000)
    log = with_outcomes(rng, expit(8 * (1.45 - markup)), cost=cost, quote=cost * markup)
    fit = fit_demand(log, **COLUMNS, cost="cost")
    assert not fit.warnings
    prices = fit.recommend({"cost": [30, 100]})["price"].tolist()
    assert prices == fit.recommend({"id": [1, 2]}, cost=[30, 100])["price"].tolist()
    assert prices == pytest.approx([30 * 1.37, 100 * 1.37], rel=0.06)
    assert fit.recommend({"cost": [30, 100]}, price_cap=90)["price"].isna().tolist() == [0, 1]
    with pytest.warns(DataWarning, match="typical cost"):
        fit.sale_probability({"id": [1]}, 80)


def test_a_price_that_nobody_was_quoted_is_avoided(rng, models):
    quote = rng.uniform(5, 7, 1500) + 18 * rng.integers(2, size=1500)
    fit = fit_demand(with_outcomes(rng, expit((16 - quote) / 3), quote=quote), **COLUMNS)
    [[price, limited]] = fit.recommend({"id": 1})[["price", "limited"]].values
    assert 6.5 < price < 7.1 and limited
    assert fit.recommend({"id": 1}, price_floor=12, price_cap=18)["limited"].all()


def test_copies_are_left_out_and_a_tariff_is_not(rng, models):
    log = sizes(rng, 200)
    assert "exact copy of an earlier row: 600" in str(
        fit_demand(pd.concat([log] * 4), **COLUMNS, features=["size"]).warnings
    )
    tariff = sizes(rng, 900).assign(
        size=lambda log: log["quote"].round(), quote=lambda log: log["size"]
    )
    assert "copy" not in str(fit_demand(tariff, **COLUMNS, features=["size"]).warnings)


def test_a_feature_that_follows_the_sale_is_named(rng, models):
    log = sizes(rng, 300).assign(items=lambda log: log["won"] * rng.integers(1, 4, 300))
    told = str(fit_demand(log, **COLUMNS, features=["size", "items"]).warnings)
    assert "'items' all but gives the outcome away" in told and "'size'" not in told


def test_a_cost_above_all_prices_is_named(rng, models):
    assert "covers the cost" in fit_demand(sizes(rng, 300), **COLUMNS, cost=90).reason


def test_a_typo_is_named_and_left_out(rng, models):
    log = sizes(rng, worth=40, noise=15)
    log.loc[5, ["quote", "won"]] = 150, 1
    fit = fit_demand(log, **COLUMNS, features=["size"])
    assert "150 in row 5" in fit.warnings[0] and fit.recommend(log)["price"].max() <= 30


def test_a_plain_price_test_picks_among_its_prices(rng, models):
    quote = rng.choice([10, 20, 30, 40], 3000)
    fit = fit_demand(with_outcomes(rng, 1 - quote / 42, quote=quote), **COLUMNS)
    advice = fit.recommend(pd.DataFrame(index=["a", "b"]))
    assert advice["price"].tolist() == [20, 20] and not advice["limited"].any()
    assert fit.recommend({"id": [1]}, cost=38)[["price", "limited"]].values.tolist() == [[40, True]]


def test_a_log_at_one_price_gives_that_price_back(rng, models):
    fit = fit_demand(sizes(rng, 300).assign(quote=15), **COLUMNS, features=["size"])
    assert fit.recommend({"size": 0.5})[["price", "limited"]].values.tolist() == [[15, True]]
    assert "hardly vary" in fit.warnings[0]


def test_a_model_that_fits_is_chosen_where_the_papers_does_not(rng):
    def cheapest_wins(n):
        a, b, c, quote = rng.choice([4, 6, 8, 10], (4, n))
        chances = expit(2 * (np.minimum.reduce([a, b, c]) - quote) + 1)
        return with_outcomes(rng, chances, a=a, b=b, c=c, quote=quote), chances

    (log, _), (fresh, truth) = cheapest_wins(4000), cheapest_wins(4000)
    fit = fit_demand(log, **COLUMNS, features=list("abc"))
    found = log_loss(fresh["won"], fit.sale_probability(fresh, "quote"))
    assert found < log_loss(fresh["won"], truth) + 0.02 and set(MODELS) == set(fit.log_loss)
    offers = read_offers(log, **COLUMNS, features=list("abc"))
    papers = calibrate(offers, CalibrationSettings(), "", CHECKS)
    assert "the fit is poor" in str(papers.report["warnings"])


@pytest.mark.parametrize("count", [12, pytest.param(40, marks=pytest.mark.slow)])
def test_the_sparse_logit_is_chosen_where_few_of_many_features_matter(count, rng):
    features = {f"x{number}": rng.normal(size=500) for number in range(count)}
    quote = rng.uniform(6, 14, 500)
    log = with_outcomes(rng, expit(10 + 2 * features["x0"] - quote), quote=quote, **features)
    assert fit_demand(log, **COLUMNS, features=list(features)).model == "sparse"


@pytest.mark.parametrize("name", CANDIDATES)
@pytest.mark.parametrize("sign", [1, -1])
def test_every_model_falls_with_price(name, sign, rng):
    X, prices = rng.random((400, 2)), rng.uniform(1, 5, 400)
    model = MODELS[name].of(X, prices, (sign * (3 - prices) > rng.normal(size=400)).astype(float))
    chances = model.chances(X[:20], np.tile(np.linspace(0, 9, 50), (20, 1)))
    assert (np.diff(chances) < 1e-9).all() and (sign < 0 or np.ptp(chances, axis=1).mean() > 0.7)


def test_blanks_are_kept_and_a_telling_one_is_named(rng, models):
    log = sizes(rng, worth=10)
    log["income"] = np.where(
        (log["won"] == 1) | (rng.random(2000) < 0.1), 50 + log.index % 9, np.nan
    )
    log["age"] = np.where(rng.random(2000) < 0.3, np.nan, 40 + log.index % 7)
    fit = fit_demand(log, **COLUMNS, features=["income", "age", "size"])
    told = " ".join(fit.warnings)
    assert "'income' all but gives the outcome away" in told and "filled in after the sale" in told
    assert "'age'" not in told and "left out" not in told
    assert fit.recommend(log)["unseen"].eq("").all()


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda log: log[:20], {}, "needs 30 rows"),
        (lambda log: log.assign(won=0), {}, "0 sale"),
        (lambda log: log, {"cost": -1}, "cost must be"),
        (lambda log: log, {"cost": "quote"}, "different columns"),
        (lambda log: log.assign(c=-1), {"cost": "c"}, "column 'c', row 0: the cost is negative"),
        (lambda log: log, {"features": ["won"]}, "named twice"),
        (lambda log: log, {"price_floor": 9, "price_cap": 8}, "price_floor"),
        (lambda log: log.to_numpy(), {}, "a path or a DataFrame"),
    ],
)
def test_bad_input_is_named(change, options, message, rng):
    with pytest.raises(InputError, match=message):
        fit_demand(change(sizes(rng, 100)), **COLUMNS, **options)


def test_a_saved_fit_gives_the_same_advice(fit, tmp_path):
    fit.save(tmp_path / "fit")
    again = load(tmp_path / "fit")
    pd.testing.assert_frame_equal(again.recommend(EVERYONE), fit.recommend(EVERYONE))
    for name in ("model", "log_loss", "warnings", "verdict", "reason", "gain", "gain_low"):
        assert getattr(again, name) == getattr(fit, name)


def test_its_policy_takes_the_same_tables_and_cost(rng, tmp_path, models):
    fit = fit_demand(regions(rng).assign(own=20), **COLUMNS, features=["region"], cost="own")
    fit.save(tmp_path / "fit")
    policy, today = load(tmp_path / "fit").policy(seed=0), EVERYONE.assign(own=[40, 0, 0])
    best = [best_in_region(*pair) for pair in zip(WORTH, today["own"], strict=True)]
    np.testing.assert_allclose(policy.best_price(today), best, atol=3)
    policy.update(today, policy.price(today), [1, 0, 1])
    policy.save(tmp_path / "policy")
    assert load(tmp_path / "policy").price(today).tolist() == policy.price(today).tolist()


@pytest.mark.parametrize("name", ["logistic", "splines", "demand", "trees", "format4"])
def test_what_was_saved_still_gives_its_prices(name):
    recorded = pd.read_json(REFERENCE / "format1/demand_fit_prices.json", dtype=False)
    file, model = f"format1/demand_fit_{name}.npz", name
    if name == "format4":
        file, model = "format4/demand_fit.npz", "demand"
    prices = load(REFERENCE / file).recommend(recorded)["price"]
    np.testing.assert_allclose(prices, recorded[model], rtol=1e-3)


@pytest.mark.parametrize("name", ["sparse", "bending"])
def test_a_saved_fit_of_either_logit_still_gives_its_prices(name):
    recorded = pd.read_json(REFERENCE / "format4/demand_fit_prices.json", dtype=False)
    fit = load(REFERENCE / f"format4/demand_fit_{name}.npz")
    assert fit.model == name
    np.testing.assert_allclose(fit.recommend(recorded)["price"], recorded[name], rtol=1e-3)


def test_a_saved_policy_from_a_fit_gives_much_the_same_best_prices():
    recorded = pd.read_json(REFERENCE / "format1/demand_fit_prices.json", dtype=False)
    prices = load(REFERENCE / "format2/table_policy.npz").best_price(recorded)
    np.testing.assert_allclose(prices, recorded["policy"], rtol=0.01)


def test_a_fit_saved_before_verdicts_does_not_say_act():
    fit = load(REFERENCE / "format1/demand_fit_logistic.npz")
    assert (fit.verdict, fit.gain) == ("test", None) and "fit its log again" in fit.reason


def test_a_saved_fit_with_every_role_still_gives_its_prices():
    recorded = pd.read_json(REFERENCE / "format2/demand_fit_prices.json", dtype=False)
    advice = load(REFERENCE / "format2/demand_fit.npz").recommend(recorded)
    np.testing.assert_allclose(advice["price"], recorded["price"], rtol=1e-3)
    np.testing.assert_allclose(advice["expected_units"], recorded["expected_units"], rtol=1e-3)


def test_two_cores_give_the_digits_of_one(rng, shared_fits, monkeypatch):
    shared_fits.undo()
    log, advice = sizes(rng, 300), []
    for cores in (1, 2):
        monkeypatch.setattr("pricelearn.selling.logs.sales.selection.cpu_count", lambda n=cores: n)
        fit = fit_demand(log, **COLUMNS, features=["size"])
        advice.append((fit.log_loss, fit.recommend(log)["price"].tolist()))
    assert advice[0] == advice[1]


def test_a_row_is_treated_alike_alone_and_in_a_batch(fit):
    customers = pd.DataFrame({"region": "Birch", "own": [80, 5, 5, 5], "cap": [70, 0, None, 60]})
    with pytest.warns(DataWarning, match=r"1 row.s. get no price, since cost \(80\).*\(row 0\)"):
        batch = fit.recommend(customers, cost="own", price_cap="cap")["price"]
    alone = [fit.recommend(customers[i : i + 1], cost="own", price_cap="cap") for i in range(4)]
    pd.testing.assert_series_equal(pd.concat(alone)["price"], batch)
    assert np.isnan(batch[0]) and batch[1] == batch[2] > batch[3] == 60


def test_a_fault_in_the_limits_names_the_files_row(fit, tmp_path):
    (file := tmp_path / "new.csv").write_text("Today\nregion,least\nDune,1\n\nDune,95\n")
    with pytest.warns(DataWarning, match=r"price_floor \(95\) exceeds .*\(row 5\)"):
        fit.recommend(file, price_floor="least", price_cap=90)


def test_a_policy_from_a_stopped_fit_says_so(rng, quick_models_here):
    fit = fit_demand(sizes(rng, 200).eval("won = 1 - won"), **COLUMNS)
    with pytest.warns(DataWarning, match='the verdict is "stop"'):
        fit.policy()


def test_a_saved_schema_still_reads_its_customers():
    recorded = pd.read_json(REFERENCE / "format3/demand_fit_prices.json", dtype=False)
    advice = load(REFERENCE / "format3/demand_fit.npz").recommend(recorded)
    np.testing.assert_allclose(advice["price"], recorded["price"], rtol=1e-3)
    policy = load(REFERENCE / "format4/table_policy.npz")
    np.testing.assert_allclose(policy.best_price(recorded), recorded["policy"], rtol=0.01)
