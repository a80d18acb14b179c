"""DataFrames, packed files, Stata, awkward workbooks, dates, and logs that mislead."""

import bz2
import gzip
import lzma
import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from quotes import COLUMNS, sizes

from pricelearn import DataWarning, InputError, read_offers
from pricelearn.tabular import packed

LOG = pd.DataFrame(
    {"x": [0.1, 1.25, 3], "city": list("bab"), "quote": [1.125, 2, 3], "won": [1, 0, 1]}
)
EXPECTED = [[0.1, 1, 1.125, 1], [1.25, 0, 2, 0], [3, 1, 3, 1]]
TEXT = LOG.to_csv(index=False).encode()
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def file(tmp_path):
    return tmp_path / "log"


def read(source, features=("x", "city"), **reading):
    return read_offers(source, **COLUMNS, features=features, **reading).to_numpy().tolist()


def zipped(file, members):
    with zipfile.ZipFile(file, "w") as package:
        for name, content in members.items():
            package.writestr(name, content)


@pytest.mark.parametrize(
    "types",
    [{}, object, str, {"x": "Float64", "won": "boolean", "city": "category"}, {"x": "float32"}],
)
def test_a_dataframe_of_any_types(types):
    log = LOG.astype(types).set_axis([5, 5, 2])
    before = log.copy()
    assert read(log) == EXPECTED and log.equals(before)


def test_a_dataframe_may_mix_numbers_and_text():
    assert read(LOG.assign(quote=[1.125, "$2.00", 3])) == EXPECTED
    with pytest.raises(InputError, match="the DataFrame: column 'quote', row 1: 'inf'"):
        read(LOG.assign(quote=[1, np.inf, 3]))


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])
def test_compressed_files(file, compress, monkeypatch):
    file.write_bytes(compress(TEXT))
    assert read(file) == EXPECTED
    file.write_bytes(compress(TEXT)[:-9])
    with pytest.raises(InputError, match="file is damaged"):
        read(file)
    monkeypatch.setattr(packed, "MOST_UNPACKED_BYTES", 20)
    file.write_bytes(compress(TEXT))
    with pytest.raises(InputError, match="unpacks to over the limit of 20"):
        read(file)


def test_zip_files(file):
    LOG.to_excel(file, index=False, engine="openpyxl")
    for table in (file.read_bytes(), TEXT, gzip.compress(TEXT)):
        zipped(file, {"a/log": table, "__MACOSX/a/._log": "?", "README.txt": "Quotes"})
        assert read(file) == EXPECTED
    zipped(file, {"january.csv": TEXT, "february.csv": TEXT})
    with pytest.raises(InputError, match=r"one table, and holds 'january\.csv', 'february\.csv'"):
        read(file)
    zipped(file, {"word/document.xml": ""})
    with pytest.raises(InputError, match="a Word document"):
        read(file)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata(file, version):
    labels = {
        "city": {1: "a", 2: "b"},
        "won": {0: "walked away", 1: "signed"},
        "quote": {3: "list"},
    }
    log = LOG.assign(city=[2, 1, 2]).astype({"x": "float32"})
    log.to_stata(file, version=version, value_labels=labels)
    assert read(file) == EXPECTED
    file.write_bytes(file.read_bytes()[:300])
    with pytest.raises(InputError, match="Stata file is damaged"):
        read(file)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"$FL2@(#) IBM SPSS", "an SPSS file"),
        (b"SQLite format 3\0", "an SQLite database"),
        (gzip.compress(b"X\n\0\0\0\3"), "an R data file"),
        (pickle.dumps(LOG), "a Python pickle"),
        (LOG.to_json(orient="records").encode(), "JSON"),
        (LOG.to_html().encode(), "HTML"),
        (b"%PDF-1.7", "a PDF"),
    ],
    ids=range(7),
)
def test_other_formats_are_named(file, content, name):
    file.write_bytes(content)
    with pytest.raises(InputError, match=f"this is {name}.* cannot be read"):
        read(file)


def workbook():
    book = openpyxl.Workbook()
    for row in [list(LOG), *LOG.to_numpy().tolist()]:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    ("style", "price"),
    [
        ("#,##0.00_%_)", 2),
        ("0*%", 2),
        ('0"%"', 2),
        (r"0\%", 2),
        ("[$%-409]0", 2),
        ("0.00;0.00%", 2),
        ("0.0%_);(0.0%)", 200),
        ("_*0%", 200),
    ],
)
def test_only_a_true_percent_format_scales_a_price(file, style, price):
    book = workbook()
    book.active["C3"].number_format = style
    book.save(file)
    assert read(file)[1][2] == price


@pytest.mark.parametrize("cell", ["DZ1000000", "BZ700000", "XFD200"])
def test_a_far_note_is_one_more_row(file, cell):
    book = workbook()
    book.active[cell] = "note"
    book.create_sheet("other")["A1"] = "nothing"
    book.save(file)
    with pytest.warns(DataWarning, match="missing x: 1"):
        assert read(file) == EXPECTED


@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%d",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y",
        "%m/%d/%y",
        "%m/%d/%Y %I:%M %p",
        "%d %B %Y",
        "%b %d, %Y",
        "%d%b%Y",
        None,
    ],
)
def test_dates_are_days(style):
    days = pd.to_datetime(["2031-04-13", "2031-01-02", "1999-12-31"])
    found = read(LOG.assign(x=days.strftime(style) if style else days), ["x"])
    assert [row[0] for row in found] == [22382, 22281, 10956]


def test_the_order_of_day_and_month_is_never_guessed():
    log = LOG.assign(x=["01/02/1970", "02/01/1970", "01/01/1970"])
    assert [row[0] for row in read(log, ["x"], date_order="day_first")] == [31, 1, 0]
    assert [row[0] for row in read(log, ["x"], date_order="month_first")] == [1, 31, 0]
    with pytest.warns(DataWarning, match="day or the month first.*read as categories"):
        read(log, ["x"])


@pytest.mark.parametrize(
    "bands",
    [["20 - 39", "40 - 59", "60+"], ["18 to 24", "25-34", "35 and over"], ["1st", "2nd", "3rd"]],
)
def test_bands_are_categories_without_a_warning(bands):
    assert [row[:2] for row in read(LOG.assign(x=bands), ["x"])] == [[0, 0], [1, 0], [0, 1]]


def test_it_says_when_the_rows_left_out_differ(rng):
    log, chance = sizes(rng), rng.random(2000)
    for blank, differ in [(chance < 0.3, False), ((chance < 0.5) & (log["won"] == 0), True)]:
        with pytest.warns(DataWarning) as caught:
            read(log.assign(size=log["size"].mask(blank)), ["size"])
        assert any("left out differ" in str(warning.message) for warning in caught) == differ


def test_it_says_how_to_swap_an_outcome(rng):
    log = sizes(rng)
    swapped = log.assign(won=np.where(log["won"], "no", "yes"))
    with pytest.warns(DataWarning, match=r"clearly rises.*`accepted_words` to \[no\]"):
        read(swapped, ["size"])
    assert read(swapped, ["size"], accepted_words=["no"], rejected_words=["yes"]) == read(
        log, ["size"]
    )
