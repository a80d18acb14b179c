"""The command, its page and its table, and users' text in all that is written."""

import html
import re
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure
from quotes import best_in_region, region_chances, regions, renewals, sizes, with_outcomes

from pricelearn import DataWarning, Results
from pricelearn.cli import main
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.style import save_figure, styled


@pytest.fixture
def advise(tmp_path, monkeypatch):
    def run(log, *options):
        log.to_csv(tmp_path / "log.csv", index=False)
        given = ["advise", "log.csv", "--price", "quote", "--accepted", "won", "--out", "out"]
        monkeypatch.setattr(sys, "argv", ["pricelearn", *given, *options])
        main()
        return (tmp_path / "out/advice.html").read_text(encoding="utf-8")

    monkeypatch.chdir(tmp_path)
    return run


def number(pattern, page):
    return float(re.search(pattern.replace("#", r"([-\d.]+\d)"), page.replace("\u2212", "-"))[1])


def test_the_gains_are_near_the_truth(advise, rng, capsys):
    log = regions(rng, 4000)
    pd.DataFrame({"id": ["007", "008"], "region": ["Birch", "Cedar"]}).to_csv(
        "new.csv", index=False
    )
    page = advise(log, "--features", "region", "--customers", "new.csv")

    def earned(prices):
        return np.mean(prices * region_chances(log["region"], prices))

    best = earned(log["region"].map(best_in_region).to_numpy())
    single = max(earned(np.full(len(log), price)) for price in range(10, 100))
    gain = best - earned(log["quote"].to_numpy())
    assert number("advice gains # per offer", page) == pytest.approx(gain, abs=3.5)
    assert number("advice gains # over it", page) == pytest.approx(best - single, abs=4)
    prices = pd.read_csv("out/prices.csv", dtype={"id": str}, keep_default_na=False)
    assert prices[["id", "limited", "unseen"]].values.tolist() == [
        ["007", False, ""],
        ["008", True, "region"],
    ]
    assert prices["recommended_price"][0] == pytest.approx(best_in_region("Birch"), abs=3)
    assert page.index("Cedar") < page.index("not randomised") < page.index("Acceptance against")
    assert not re.search(r"""(src|href)=(?!"data:)|<script""", page)
    assert "advice gains" in capsys.readouterr().out


@pytest.mark.parametrize("seed", range(3))
def test_no_gain_is_claimed_where_there_is_none(advise, seed):
    rng = np.random.default_rng(seed)
    quote, noise = rng.uniform(19, 21, 2500), dict(zip("abc", rng.random((3, 2500)), strict=True))
    page = advise(with_outcomes(rng, 1 - quote / 40, quote=quote, **noise), "--features", *noise)
    assert "No gain over the logged prices is shown" in page and "advice gains" not in page


def test_a_limited_price_comes_with_a_test_and_the_true_elasticity(advise, rng):
    quote = rng.uniform(10, 20, 20_000)
    page = advise(with_outcomes(rng, 2 * quote**-0.5, quote=quote))
    assert number("recommended price is # for everyone", page) == pytest.approx(20, abs=0.3)
    assert number("(?s)All customers.*?%</td>\\s*<td>#", page) == pytest.approx(-0.5, abs=0.1)
    assert number("pays if more than #%", page) == pytest.approx(100 * 2 / 20**0.5 / 1.15, abs=2)


def test_renewals_have_no_single_price_to_compare_with(advise, rng):
    page = advise(renewals(rng), "--features", "last")
    assert "no allowed price was tried on all kinds" in page and "price test to run next" in page


def test_a_swapped_outcome_gets_no_advice_until_it_is_swapped_back(advise, rng):
    log = sizes(rng, 600).assign(won=lambda log: 1 - log["won"])
    page = advise(log)
    assert "Do not use these prices" in page and "advice gains" not in page
    assert "Do not use" not in advise(log, "--accepted-words", "0", "--rejected-words", "1")


def test_users_text_stays_text(advise, rng):
    labels = {"Alder": "<script>x</script>", "Birch": "=2+3", "Dune": "東京 ₹"}
    log = regions(rng, 600).replace(labels).rename(columns={"region": "@<b>"}).assign(n="-1.5")
    page = advise(log, "--features", "@<b>", "--title", "<i>{{ 1 }}")
    assert not re.search("<script|<b>|<i>", page) and "shows as boxes" in page
    assert all(text in html.unescape(page) for text in [*labels.values(), "<i>{{ 1 }}"])
    prices = pd.read_csv("out/prices.csv", dtype=str)
    assert set(prices["'@<b>"]) == {"<script>x</script>", "'=2+3", "東京 ₹"}
    assert set(prices["n"]) == {"-1.5"}


def test_a_problem_is_one_line_and_loses_nothing(advise, rng, tmp_path):
    with pytest.raises(SystemExit, match=r"Error: log\.csv: no column 'sise' .did you mean 'size'"):
        advise(sizes(rng), "--features", "sise")
    (tmp_path / "out/prices.csv").write_text("size\n1\n")
    with pytest.raises(SystemExit, match="would be overwritten"):
        advise(sizes(rng), "--customers", "out/prices.csv")
    assert (tmp_path / "out/prices.csv").read_text() == "size\n1\n"


def test_a_title_is_no_formula_in_a_table(tmp_path):
    table = pd.DataFrame({"market": ["=2+3", "-2+3", " @a", "-5%", None], "value": -1.5})
    write_table(table, [file := tmp_path / "tables/t.csv"])
    assert pd.read_csv(file)["market"][:4].tolist() == ["'=2+3", "'-2+3", "' @a", "-5%"]
    assert Results(tmp_path).table("t")["market"][:4].tolist() == table["market"][:4].tolist()


@styled
def test_a_figure_finds_a_font_or_says_that_there_is_none(tmp_path, monkeypatch):
    bundled = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", bundled)
    figure = Figure()
    title = figure.suptitle("₹ 100")
    with warnings.catch_warnings(action="error"):
        save_figure(figure, [tmp_path / "a.png"])
        figure.savefig(tmp_path / "b.png")
    title.set_text("東京")
    with pytest.warns(DataWarning, match="'東京' draws with boxes") as caught:
        save_figure(figure, [tmp_path / "a.png"])
    assert len(caught) == 1
