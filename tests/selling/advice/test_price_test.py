"""The price test: its draw, whom it is for, and reading it back."""

import shlex

import numpy as np
import pytest
from quotes import COLUMNS, sizes

from pricelearn.core.spreadsheet import write_csv
from pricelearn.selling.advice.price_test.sheet import command_for_results, sheet
from pricelearn.selling.advice.report import Request, make_report
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles

pytestmark = pytest.mark.usefixtures("quick_models")


def designed(log, limits=None, **roles):
    roles, limits = Roles(**COLUMNS, **roles), LimitSettings(**limits or {})
    report = make_report(Request(log, None, roles, limits, {}, {}))
    return report, sheet(report.test, report)


@pytest.fixture
def log(rng, tmp_path):
    def saved(**columns):
        sizes(np.random.default_rng(0), 200).assign(**columns).to_csv(file, index=False)
        return str(file)

    file = tmp_path / "log.csv"
    return saved


@pytest.mark.parametrize(
    "limits", [{}, {"price_floor": 20, "price_cap": 20.2}, {"price_ladder": [5, 15, 20, 60]}]
)
def test_each_propensity_is_the_chance_of_its_price(limits, log):
    _, test = designed(log(), limits)
    arms = test.groupby("quote")["propensity"].agg(["mean", "size"])
    assert len(arms) > 1 and arms["mean"].sum() == pytest.approx(1)
    np.testing.assert_allclose(arms["size"] / len(test), arms["mean"], atol=0.06)


def test_it_says_whom_to_quote(log):
    file = log(holder=[f"H{row}" for row in range(200)], paid=np.linspace(0.1, 9, 200))
    _, test = designed(file, features=["size"])
    assert list(test) == ["size", "holder", "quote", "propensity", "won"]
    _, test = designed(log(), features=["size"])
    lines = np.array(["header", *sizes(np.random.default_rng(0), 200)["size"].astype(str)])
    assert test["size"].tolist() == lines[test["row_in_log"] - 1].tolist()


def test_its_command_reads_it_as_the_log_was_read(log, rng, tmp_path):
    own = {"propensity": rng.random(200).round(2), "+/- rank": rng.integers(-3, 3, 200)}
    own["tier"] = np.resize(["1", "gold", "silver"], 200)
    report, test = designed(log(**own), features=list(own))
    write_csv(test.assign(won=rng.integers(2, size=len(test))), tmp_path / "test.csv", 12)
    words = shlex.split(command_for_results(report, "test.csv"))
    assert words[words.index("--propensity") + 1] == "propensity_2"
    assert words[words.index("--text-features") + 1] == "tier"
    roles = Roles(**COLUMNS, features=list(own), propensity="propensity_2")
    again = read_log(tmp_path / "test.csv", roles, LimitSettings(), {})
    assert set(again.column("propensity")) <= set(own["propensity"])


def test_a_test_of_discounts_has_no_surcharge(log):
    _, test = designed(log(quote=np.resize([0, 5, 10, 15], 200)), discount="percent")
    assert test["quote"].min() >= 0 and test["quote"].nunique() > 2


def test_one_customers_floor_does_not_move_anothers_prices(log):
    _, test = designed(log(least=np.resize([21, 21, 0], 200)), {"price_floor": "least"})
    lowest = test.groupby("least")["quote"].min()
    assert lowest["0"] < 17 and lowest["21"] == 21
