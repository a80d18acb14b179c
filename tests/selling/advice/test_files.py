"""The files around a log: the customers, other formats, and what is written back."""

import csv
import gzip
import os
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from quotes import COLUMNS, with_outcomes
from scipy.special import expit

from pricelearn import DataWarning, InputError, evaluate, fit_demand, load, make_market, read_offers
from pricelearn.cli import main
from pricelearn.selling.advice import report

TOWNS = np.array(["Győr", "Pécs", "Tatabánya"])
FEATURES = ["town", "size"]
pytestmark = [
    pytest.mark.filterwarnings("ignore::pricelearn.DataWarning"),
    pytest.mark.usefixtures("quick_models"),
]


@pytest.fixture(scope="module")
def log():
    rng = np.random.default_rng(0)
    code, size = rng.integers(3, size=150), rng.integers(0, 60, 150)
    quote = rng.uniform(20, 140, 150).round(2)
    chances = expit((40 + 20 * code + 0.8 * size - quote) / 6)
    return with_outcomes(rng, chances, town=TOWNS[code], size=size, quote=quote)


@pytest.fixture(scope="module")
def fit(log, quick_models):
    return fit_demand(log, **COLUMNS, features=FEATURES)


@pytest.fixture(scope="module")
def right(fit, log):
    return fit.recommend(log)["price"].to_numpy()


@pytest.fixture
def advise(tmp_path, monkeypatch):
    def run(file, *options, out="out"):
        given = ["advise", file, "--price", "quote", "--accepted", "won", "--out", out]
        monkeypatch.setattr(sys, "argv", ["pricelearn", *given, *options])
        main()
        return Path(out, "prices.csv")

    monkeypatch.chdir(tmp_path)
    return run


def workbook(path, title_rows=0, percent_column=None, **sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for name, rows in sheets.items():
            rows.to_excel(book, sheet_name=name, index=False, startrow=title_rows)
            if title_rows:
                book.sheets[name]["A1"] = "town"
            for cell in book.sheets[name][percent_column][1:] if percent_column else []:
                cell.number_format = "0%"


def test_the_log_is_read_once(advise, log, right):
    """Its features alone would fit the title too, and the other sheet."""
    workbook("log.xlsx", title_rows=2, Quotes=log, Prospects=log[FEATURES][:5])
    prices = pd.read_csv(advise("log.xlsx", "--features", *FEATURES))
    np.testing.assert_allclose(prices["recommended_price"], right)
    Path("log.csv").write_text("town,all\n" + log.to_csv(index=False), encoding="utf-8")
    assert pd.read_csv(advise("log.csv"))["quote"].tolist() == log["quote"].tolist()


@pytest.mark.parametrize(
    ("page", "encoding"),
    [("cp1250", "cp1250"), ("cp1250", "utf-8"), ("cp1250", "utf-16"), ("cp852", "cp852")],
)
def test_customers_may_share_the_logs_code_page_or_not(page, encoding, log, right, tmp_path):
    log.to_csv(tmp_path / "log.csv", encoding=page)
    fit = fit_demand(tmp_path / "log.csv", **COLUMNS, features=FEATURES, encoding=page)
    fit.save(tmp_path / "fit")
    log[FEATURES].to_csv(tmp_path / "new.csv", encoding=encoding, sep=";")
    np.testing.assert_allclose(
        load(tmp_path / "fit").recommend(tmp_path / "new.csv")["price"], right
    )


def test_a_guessed_code_page_is_told_and_can_be_named(advise, log, capsys):
    log.to_csv("log.csv")
    Path("new.csv").write_text("name,size\nSzőke,50\n", encoding="cp1250")
    options = ["--features", "size", "--customers", "new.csv"]
    advise("log.csv", *options)
    assert "In the customers' file, read as cp12" in capsys.readouterr().err
    prices = pd.read_csv(advise("log.csv", *options, "--customers-encoding", "cp1250"))
    assert prices["name"][0] == "Szőke" and "read as" not in capsys.readouterr().err


def test_the_customers_sheet_can_be_named(advise, log):
    log.to_csv("log.csv")
    workbook("new.xlsx", March=log[:3], April=log[3:8])
    options = ["--features", "size", "--customers", "new.xlsx"]
    with pytest.raises(SystemExit, match="that is --customers-sheet"):
        advise("log.csv", *options)
    assert len(pd.read_csv(advise("log.csv", *options, "--customers-sheet", "April"))) == 5


def test_percents_are_converted_or_refused_by_name(log, right, tmp_path):
    workbook(
        file := tmp_path / "log.xlsx", percent_column="B", Quotes=log.assign(size=log["size"] / 100)
    )
    from_path = fit_demand(file, **COLUMNS, features=FEATURES)
    np.testing.assert_allclose(from_path.recommend(log)["price"], right)
    shares = pd.read_excel(file, engine="openpyxl")
    with pytest.raises(InputError, match="'size' held percents in the log"):
        from_path.recommend(shares)
    from_pandas = fit_demand(shares, **COLUMNS, features=FEATURES)
    np.testing.assert_allclose(from_pandas.recommend(file)["price"], right, rtol=2e-3)


def test_a_duration_keeps_its_length(log, right, tmp_path):
    def lasting(unit):
        return log.assign(size=pd.to_timedelta(log["size"], "s").dt.as_unit(unit))

    fit = fit_demand(lasting("ms"), **COLUMNS, features=FEATURES)
    lasting("ns").to_parquet(tmp_path / "new.parquet")
    for customers in (lasting("us"), tmp_path / "new.parquet"):
        np.testing.assert_allclose(fit.recommend(customers)["price"], right, rtol=2e-3)
    with pytest.raises(InputError, match="'size' is a plain number, but in the log it was a dur"):
        fit.recommend(log)


def test_statas_labels_do_not_depend_on_the_codes_present(log, right, tmp_path):
    def saved(name, rows):
        labels = {"town": dict(enumerate(TOWNS))}
        rows.to_stata(tmp_path / name, write_index=False, value_labels=labels, version=118)
        return tmp_path / name

    coded = log.assign(town=np.searchsorted(TOWNS, log["town"]))
    fit, first_two = (
        fit_demand(saved("log.dta", coded), **COLUMNS, features=FEATURES),
        coded["town"] < 2,
    )
    advice = fit.recommend(saved("new.dta", coded[first_two]))
    assert advice["town"].tolist() == log["town"][first_two].tolist()
    for prices in (advice["price"], fit.recommend(coded[first_two])["price"]):
        np.testing.assert_allclose(prices, right[first_two])
    odd = saved("odd.dta", coded.assign(town=coded["town"].mask(coded.index == 0, 7)))
    assert "town=Pécs" in read_offers(odd, **COLUMNS, features=FEATURES)


def test_prices_follow_a_file_with_semicolons(advise, log, right):
    log.assign(code="007").to_csv("log.csv", sep=";", decimal=",", index=False)
    file = advise("log.csv", "--features", *FEATURES)
    prices = pd.read_csv(file, sep=";", decimal=",", dtype={"code": str})
    np.testing.assert_allclose(prices["recommended_price"], right)
    assert prices["quote"].tolist() == log["quote"].tolist() and set(prices["code"]) == {"007"}
    assert pd.read_csv("out/price_test.csv", sep=";", decimal=",")["quote"].dtype == float


def test_notes_and_ids_come_back_as_they_were(advise, log):
    log.to_csv("log.csv")
    notes = ["call\rback", "-e5", "+E2", "+1 555 0100", "-1.5", "-"]
    ids = 120_000_000_000.0 + np.arange(len(notes))
    pd.DataFrame({"note": notes, "id": ids}).to_parquet("new.parquet")
    with advise("log.csv", "--customers", "new.parquet").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["note"] for row in rows] == [
        "call\rback",
        "'-e5",
        "'+E2",
        "'+1 555 0100",
        "-1.5",
        "-",
    ]
    assert rows[0]["id"] == "120000000000"


def test_a_users_file_is_kept_and_our_own_is_replaced(advise, log, capsys):
    log.to_csv("log.csv")
    own = {"prices.csv": "product,price\n", "advice.html": "<p>Mine", "advice.json": "{}"}
    for name, text in own.items():
        Path(name).write_text(text)
    advise("log.csv", out=".")
    assert "kept as prices_kept_1.csv" in capsys.readouterr().err
    prices = advise("log.csv", out=".")
    assert sorted(path.read_text() for path in Path().glob("*_kept_*")) == sorted(own.values())
    prices.write_bytes(edited := prices.read_bytes() + b"my note")
    advise("log.csv", out=".")
    assert Path("prices_kept_2.csv").read_bytes() == edited


def test_what_is_written_can_be_read_again(advise, log):
    labels = {"Győr": "+44", "Pécs": "@home", "Tatabánya": "-18 years"}
    rows = log.replace(labels).assign(size=pd.to_timedelta(log["size"], "h"))
    rows.to_parquet("log.parquet")
    prices = advise("log.parquet", "--features", *FEATURES)
    again = fit_demand(rows, **COLUMNS, features=FEATURES).recommend(prices, encoding="cp1250")
    np.testing.assert_allclose(again["price"], again["recommended_price"].astype(float))
    assert again["size"][0] == f"{log['size'][0]}:00:00"


def test_a_workbooks_formats_are_heeded(fit, log, tmp_path):
    with pd.ExcelWriter(file := tmp_path / "new.xlsx", engine="openpyxl") as book:
        log[:2].assign(size=0.25, code=7).to_excel(book, index=False)
        book.sheets["Sheet1"]["E2"].number_format = "000"
    assert fit.recommend(file)["code"].tolist() == ["007", "7"]
    with pytest.raises(InputError, match=r"'0\.3' looks like a share among percents"):
        fit.recommend({"town": "Pécs", "size": ["25%", "0.3"]})


def test_the_logs_decimal_comma_does_not_reach_a_file_with_commas(log, tmp_path):
    log.to_csv(tmp_path / "log.csv", sep=";", decimal=",")
    fit = fit_demand(tmp_path / "log.csv", **COLUMNS, decimal=",")
    (tmp_path / "new.csv").write_text("id,cap\n1,40.125\n")
    assert fit.recommend(tmp_path / "new.csv", price_cap="cap")["price"][0] == 40.125


def test_the_folder_is_checked_before_fitting_and_ctrl_c_is_quiet(advise, monkeypatch):
    def interrupt(request):
        raise KeyboardInterrupt

    monkeypatch.setattr(report, "make_report", interrupt)
    Path("taken").touch()
    with pytest.raises(SystemExit, match="cannot write to the folder taken/out"):
        advise("log.csv", out="taken/out")
    with pytest.raises(SystemExit, match="130"):
        advise("log.csv")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such a name")
def test_a_name_in_latin_1(advise, log):
    log.to_parquet("log")
    name = Path("log").rename(os.fsdecode(b"caf\xe9")).name
    assert len(pd.read_csv(advise(name, out=name + "s"))) == len(log)


def test_a_table_of_licences_is_no_licence(log, tmp_path):
    def zipped(**others):
        with zipfile.ZipFile(tmp_path / "log.zip", "w") as package:
            for name, text in {"licences.csv": log.to_csv(), "LICENSE": "MIT", **others}.items():
                package.writestr(name, text)
        return read_offers(tmp_path / "log.zip", **COLUMNS, features=FEATURES)

    assert len(zipped(**{"README.txt": "Notes"})) == len(log)
    with pytest.raises(InputError, match=r"'licences\.csv', 'old\.csv'"):
        zipped(**{"old.csv": log.to_csv()})


def test_an_unused_column_may_hold_anything(fit, log, right, tmp_path):
    log.assign(tags=[["a"]] * len(log), raw=b"\xff").to_parquet(tmp_path / "lists")
    text = log.assign(note=["x" * 200_000, "nul\0", "BAD"] + [""] * 147).to_csv().encode()
    (tmp_path / "long").write_bytes(gzip.compress(text.replace(b"BAD", b"\xff")))
    np.testing.assert_allclose(fit.recommend(tmp_path / "lists")["price"], right)
    with pytest.warns(DataWarning, match="'note' is not utf-8.*`encoding`"):
        priced = fit.recommend(tmp_path / "long", encoding="utf-8")
    np.testing.assert_allclose(priced["price"], right)
    with pytest.raises(InputError, match="the text is not ascii"):
        fit.recommend(tmp_path / "long", encoding="ascii")


@pytest.mark.parametrize("blank", ["#NUM!", "#NAME?", "#NULL!", "#WERT!", "#NV", "Err:502", "n/a"])
def test_a_spreadsheets_error_is_a_blank(blank, log):
    sizes = pd.Series([blank, *log["size"].to_numpy(float)[1:]], dtype=object)
    offers = read_offers(log.assign(size=sizes), **COLUMNS, features=["size"])
    assert offers["size"].tolist() == log["size"].tolist()[1:]


def test_other_libraries_tables_are_taken_or_named(fit, log, right):
    """polars and Arrow offer their tables in the same way."""
    np.testing.assert_allclose(fit.recommend(pa.table(log))["price"], right)
    with pytest.raises(InputError, match="not numpy's ndarray"):
        fit.recommend(log.to_numpy())


def test_an_error_in_a_rule_is_the_rules(log):
    with pytest.raises(InputError, match=r"your rule failed at line \d+ of .*test_files") as caught:
        evaluate(log, lambda customers: {}["tariff"], **COLUMNS)
    assert "given only" not in str(caught.value)
    with pytest.raises(ZeroDivisionError, match="raised in your rule"):
        evaluate(log, lambda customers: 1 / 0, **COLUMNS)


def test_recorded_prices_warn_of_a_guessed_code_page_too(log, tmp_path):
    log.to_csv(file := tmp_path / "paid.csv", encoding="cp1250")
    with pytest.warns(DataWarning, match="read as cp12"):
        make_market("replay", path=str(file), price="quote", features=FEATURES)


def test_a_padded_id_keeps_its_zeros_though_it_has_a_role(advise, log):
    with pd.ExcelWriter("log.xlsx", engine="openpyxl") as book:
        log.assign(account=log.index // 2).to_excel(book, index=False)
        for cell in book.sheets["Sheet1"]["E"]:
            cell.number_format = "0000"
    prices = pd.read_csv(advise("log.xlsx", "--customer-id", "account"), dtype=str)
    assert prices["account"][14] == "0007"
