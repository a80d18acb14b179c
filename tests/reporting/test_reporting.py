import numpy as np
import pandas as pd
import pytest
from looks import drawn
from made_up import power_laws
from scipy import stats

from pricelearn.drawing.saving import save_figure
from pricelearn.paper.claims.verdicts import judge
from pricelearn.paper.figures.regret import regret_chart
from pricelearn.paper.tables.experiments import regret_table
from pricelearn.paper.tables.table1 import compare_with_rivals, rates_table
from pricelearn.reporting.columns import Column
from pricelearn.reporting.formats import markdown_table
from pricelearn.reporting.latex import latex_table
from pricelearn.reporting.printed import Printed
from pricelearn.reporting.statistics import Estimate, estimate


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (1, 3, "holds"),
        (-1, 3, "inconclusive"),
        (-3, -1, "does not hold"),
        (np.nan, np.nan, "inconclusive"),
    ],
)
def test_a_verdict_uses_the_whole_interval(low, high, verdict):
    assert judge(Estimate(2, low, high), above=0) == verdict


def test_interval_is_students(rng):
    samples = rng.normal(size=7)
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.9)
    assert estimate(samples, 0.9)[1:] == pytest.approx(tuple(expected))


def test_regret_table_gives_mean_and_standard_error():
    row = regret_table([power_laws([1] * 4)]).iloc[0]
    assert (row.regret_mean, row.regret_se) == pytest.approx((51_000, 5100 / np.sqrt(3)))


def test_regret_table_gives_exploration_revenue_and_newtons_failures():
    runs = power_laws([1] * 4, explored=0.25)
    runs.measures["dnn"] |= {"greedy_offers": [100, 100, 200], "newton_failures": [0, 10, 30]}
    table = regret_table([runs]).set_index("policy")
    shown = ["regret_mean", "exploration_regret", "oracle_revenue", "newton_failure_rate"]
    assert table.loc["dnn", shown].tolist() == pytest.approx([76_500, 25_500, 153_000, 0.1])
    assert np.isnan(table.loc["tdnn", "newton_failure_rate"])
    assert runs.share_lost("dnn") == pytest.approx(0.5)
    assert runs.exploitation_regret("dnn", 1000, 3000) == pytest.approx(
        np.array([0.9, 1, 1.1]) / 0.75
    )


def test_table_1_has_the_papers_exponents():
    table = rates_table([1, 10], [2, 4]).set_index("method").iloc[:, 3:]
    assert table.columns.tolist() == ["d=1, m=2", "d=10, m=2", "d=1, m=4", "d=10, m=4"]
    expected = [
        [3 / 4, 12 / 13, 3 / 4, 12 / 13],
        [3 / 5, 6 / 7, 3 / 5, 6 / 7],
        [3 / 4, 6 / 7, 3 / 4, 7 / 9],
        [5 / 7, 7 / 9, 3 / 5, 7 / 9],
        [5 / 7, 5 / 7, 3 / 5, 9 / 13],
    ]
    np.testing.assert_allclose(table, expected)


def test_table_1_comparison():
    assert compare_with_rivals("DNN", 2, range(1, 6)) == {
        "looser": [1, 2],
        "equal": [3],
        "tighter": [4, 5],
    }


def test_labels_stay_text(tmp_path):
    label = r"<b>$a_$ & 5% | \x"
    table = pd.DataFrame({label: [label]})
    assert markdown_table(table, Column).count(r"&lt;b&gt;\$a\_\$ &amp; 5% \| \\x") == 2
    latex = latex_table(Printed.of(table))
    assert r"\$a\_\$" in latex and latex.count(r"\$ \& 5\% \textbar{} {\textbackslash}x") == 2
    save_figure(drawn(regret_chart(power_laws([1] * 4, label), 1500)), [tmp_path / "figure.png"])
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_tables_for_people_have_words_and_digits_that_mean_something():
    table = pd.DataFrame(
        {"regret_mean": [23629.4, 3.7624], "gap_se": [0, 9.96], "share_lost": [0.0071, 0.5]}
    )
    assert markdown_table(table).splitlines() == [
        "| mean regret | standard error of the gap | oracle revenue lost |",
        "| --: | --: | --: |",
        "| 23,629 | 0 | 0.7% |",
        "| 3.76 | 10 | 50.0% |",
    ]
