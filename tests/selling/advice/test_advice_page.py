"""The command, its page and its table, and users' text in all that is written."""

import html
import json
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from quotes import best_in_region, region_chances, regions, renewals, sizes, with_outcomes
from scipy.special import expit

from pricelearn import Results
from pricelearn.cli import main
from pricelearn.reporting.formats import write_table

pytestmark = pytest.mark.usefixtures("models")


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
    text = re.search(pattern.replace("#", r"([-+\d.,]*\d)"), page.replace("\u2212", "-"))[1]
    return float(text.replace(",", ""))


def verdict(folder="out"):
    return json.loads(Path(folder, "advice.json").read_text())


def test_the_gains_are_near_the_truth(advise, rng, capsys):
    log = regions(rng, 4000)
    pd.DataFrame({"id": ["007", "008"], "region": ["Birch", "Cedar"]}).to_csv(
        "new.csv", index=False
    )
    page = advise(log, "--features", "region", "--customers", "new.csv", "--randomised")

    def sales(prices):
        return region_chances(log["region"], prices)

    best, logged = log["region"].map(best_in_region).to_numpy(), log["quote"].to_numpy()
    gain = best @ sales(best) - logged @ sales(logged)
    single = max(price * sales(np.full(len(log), price)).sum() for price in range(10, 100))
    assert verdict()["gain_low"] < gain / (logged @ sales(logged)) < verdict()["gain_high"]
    assert number("would have earned about # more", page) == pytest.approx(gain, rel=0.15)
    assert number("would earn about # more", page) == pytest.approx(
        best @ sales(best) - single, rel=0.3
    )
    volume = 100 * (sales(best).sum() / sales(logged).sum() - 1)
    assert number("sales would change by an estimated #%", page) == pytest.approx(volume, rel=0.15)
    prices = pd.read_csv("out/prices.csv", dtype={"id": str}, keep_default_na=False)
    assert prices[["id", "limited", "unseen", "verdict"]].values.tolist() == [
        ["007", False, "", "act"],
        ["008", True, "region", "act"],
    ]
    assert prices["recommended_price"][0] == pytest.approx(best_in_region("Birch"), abs=3)
    parts = ["Verdict: act", "would have earned", "No cost was given", "<img", "Cedar"]
    assert sorted(parts, key=page.index) == parts
    assert number("highest dot is at #", page) == pytest.approx(
        number("single price for everyone is #", page), abs=9
    )
    assert number("customers get from # to", page) == pytest.approx(
        prices["recommended_price"].min(), abs=0.01
    )
    assert not re.search(r"""(src|href)=(?!"data:)|<script""", page)
    assert capsys.readouterr().out.startswith("Verdict: act")
    assert not Path("out/price_test.csv").exists()


@pytest.mark.parametrize("seed", range(3))
def test_no_gain_is_claimed_where_there_is_none(advise, seed):
    rng = np.random.default_rng(seed)
    quote, noise = rng.uniform(19, 21, 2500), dict(zip("abc", rng.random((3, 2500)), strict=True))
    log = with_outcomes(rng, 1 - quote / 40, quote=quote, **noise)
    page = advise(log, "--features", *noise, "--randomised")
    assert verdict()["verdict"] == "test" and "No gain is shown" in page
    assert not re.search(r"No gain is shown[^<]*\+\d", page)


def test_a_price_that_most_never_saw_is_not_the_best_for_everyone(advise, rng):
    region = rng.choice(["main", "far"], 3000, p=[0.95, 0.05])
    quote = np.where(region == "far", 10, rng.choice([10, 18], 3000))
    log = with_outcomes(rng, 0.7 - quote / 100, region=region, quote=quote)
    page = advise(log, "--features", "region", "--randomised", "--cost", "1")
    assert "Verdict: act" in page and "single price" not in page and "No cost" not in page


def test_an_error_names_the_flag_and_not_the_setting(advise, rng):
    with pytest.raises(SystemExit, match="list each in --accepted-words or --rejected-words"):
        advise(sizes(rng, 100).assign(won="Signed"))


def test_raising_every_price_needs_randomised_prices(advise, rng):
    quote = rng.uniform(10, 20, 20_000)
    log = with_outcomes(rng, 2 * quote**-0.5, quote=quote)
    page = advise(log)
    assert verdict()["verdict"] == "test" and "raise nearly every price" in verdict()["reason"]
    assert number("advised price is # for everyone", page) == pytest.approx(20, abs=0.3)
    assert number("(?s)All customers.*?</td>\\s*<td>#%", page) == pytest.approx(-0.5, abs=0.1)
    advise(log, "--randomised")
    assert verdict()["verdict"] == "act"


def test_the_price_test_goes_back_in_and_settles_it(advise, rng, monkeypatch):
    """Keen customers were quoted more, so the log says to raise a price that should fall."""
    keen = rng.normal(size=3000)
    quote = (100 + 8 * keen + rng.normal(0, 5, 3000)).round(2)

    def chances(quote, keen):
        return expit((95 + 10 * keen - quote) / 7)

    page = advise(with_outcomes(rng, chances(quote, keen), quote=quote), "--cost", "20")
    assert number("advised price is # for", page) > 100
    test = pd.read_csv("out/price_test.csv")
    assert len(test) == verdict()["test_offers"] and test["won"].isna().all()
    shares = test["quote"].value_counts(normalize=True)
    np.testing.assert_allclose(shares[test["quote"]], test["propensity"], atol=0.03)

    test["won"] = rng.random(len(test)) < chances(test["quote"], rng.normal(size=len(test)))
    test.to_csv("out/price_test.csv", index=False)
    monkeypatch.setattr(
        sys, "argv", shlex.split(html.unescape(re.search("<pre>(.*)</pre", page)[1]))
    )
    monkeypatch.chdir("out")
    main()
    assert verdict("advice_after_test")["verdict"] == "act"
    assert pd.read_csv("advice_after_test/prices.csv")["recommended_price"].max() < 95


def test_a_price_test_obeys_the_limits_and_is_never_replaced(advise, rng):
    log = renewals(rng, 600).assign(most=lambda log: 1.1 * log["last"], old="note")
    options = ["--reference-price", "last", "--price-cap", "most"]
    advise(log, *options)
    first = Path("out/price_test.csv").read_text()
    test = pd.read_csv("out/price_test.csv")
    assert (test["quote"] <= test["most"]).all() and "old" not in test
    advise(log, *options)
    assert verdict()["test_file"] == "price_test.csv"
    advise(log, *options, "--price-ladder", "20", "200", "300")
    assert verdict()["test_file"] == "price_test_2.csv"
    assert Path("out/price_test.csv").read_text() == first


def test_a_swapped_outcome_gets_no_advice_until_it_is_swapped_back(advise, rng):
    log = sizes(rng, 600).assign(won=lambda log: 1 - log["won"])
    page = advise(log, "--randomised")
    assert "Do not use these prices" in page and "would have earned" not in page
    assert [verdict()[key] for key in ("gain", "gain_low", "gain_high")] == [None] * 3
    prices = pd.read_csv("out/prices.csv")
    assert prices["recommended_price"].notna().all() and prices["limited"].all()
    assert set(prices["verdict"]) == {"stop: do not use this price"}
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
