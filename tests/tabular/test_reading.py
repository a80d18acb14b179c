import csv
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricelearn import DataWarning, InputError, read_offers
from pricelearn.tabular import workbook

pytestmark = pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")
NAMES = ["Größe", "rate", "city", "Quote", "Won"]
WORDS = [("0", "1"), ("0.0", "1.0"), ("No", "yes"), ("FALSE", "TRUE"), ("lost", "Won")]

rows = st.tuples(
    st.integers(-(10**6), 10**6),
    st.integers(0, 3000).map(lambda n: n / 100),
    st.sampled_from(["Århus", "NA", 'the "old", town; east']),
    st.integers(1, 10**8).map(lambda n: n / 100),
    st.integers(0, 1),
)
tables = st.lists(rows, max_size=8).map(
    lambda rows: [(1, 0.5, "Århus", 2.25, 0), (2, 1.5, "NA", 3.5, 1), *rows]
)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("reading") / "mes données"


def check(file, table):
    clean = pd.DataFrame(table, columns=["Größe", "rate", "city", "price", "accepted"])
    expected = clean[["Größe", "rate"]].astype(float)
    for city in sorted(set(clean["city"]), key=str.casefold)[1:]:
        expected[f"city={city}"] = (clean["city"] == city).astype(float)
    expected = expected.join(clean[["price", "accepted"]])
    found = read_offers(file, price="Quote", accepted="Won", features=NAMES[:3])
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    assert found.attrs["left_out"] == {}


@st.composite
def layouts(draw):
    """A function that puts a header and cells among titles, blank rows and blank columns."""
    spell = draw(st.sampled_from([str, str.lower, str.upper, lambda name: f" {name}  "]))
    title = draw(st.sampled_from([[], [["Quotes, 2026"], []], [[], ["Quote", "log"]]]))
    gap, blank = draw(st.integers(0, 5)), draw(st.sampled_from([[], [[]], [[""] * 6]]))

    def lay_out(cells):
        lines = [[*row[:gap], "", *row[gap:]] for row in [list(map(spell, NAMES)), *cells]]
        return [*title, *lines[:2], *blank, *lines[2:], *blank]

    return lay_out


@settings(max_examples=60)
@given(
    tables,
    layouts(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (",", ",")]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["{:.2f}", "${:,.2f}", "{:,.2f}\xa0€"]),
    st.sampled_from(WORDS),
    st.booleans(),
)
def test_delimited_text(file, table, lay_out, encoding, marks, ending, money, words, decorated):
    delimiter, decimal = marks
    local = str.maketrans(".,", ",." if decimal == "," else ".,")
    size, percent = ("{:,}", "{}%") if decorated else ("{}", "{}")
    cells = [
        [
            size.format(a).translate(local),
            percent.format(b).translate(local),
            city,
            money.format(price).translate(local),
            words[won].translate(local),
        ]
        for a, b, city, price, won in table
    ]
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(lay_out(cells))
    file.write_bytes(text.getvalue().encode(encoding))
    check(file, table)


@settings(max_examples=20)
@given(tables, layouts(), st.sampled_from([(0.0, 1.0), (False, True), WORDS[2]]), st.booleans())
def test_workbooks(file, table, lay_out, words, as_text):
    book = openpyxl.Workbook()
    book.active.append(["Notes on", "Quote"])
    sheet = book.create_sheet("data")
    cells = [[a, b, c, f"${p:,.2f}" if as_text else p, words[won]] for a, b, c, p, won in table]
    for line in lay_out(cells):
        sheet.append(line)
    book.save(file)
    check(file, table)


@settings(max_examples=10)
@given(tables, st.sampled_from([bool, int, float]), st.sampled_from([str, "category"]))
def test_parquet(file, table, outcome, text):
    pd.DataFrame(table, columns=NAMES).astype({"Won": outcome, "city": text}).to_parquet(file)
    check(file, table)


def read(file, text, encode="utf-8", features=("x",), **reading):
    file.write_bytes(text if isinstance(text, bytes) else text.encode(encode))
    return read_offers(file, price="p", accepted="y", features=features, **reading)


@pytest.mark.parametrize(
    ("text", "reading", "price"),
    [
        ('x,p,y\n1,"1,250",1\n2,3,0', {"decimal": "."}, 1250),
        ('x,p,y\n1,"1,250",1\n2,3,0', {"decimal": ","}, 1.25),
        ('x,p,y\n1.5,"1,250",1\n2,3,0', {}, 1250),
        ("x;p;y;other\n1;1.250;1;0,5\n2;3;0;1", {}, 1250),
        ('x,p,y\n1,"$1,250",1\n2,3,0', {}, 1250),
        ('x,p,y,id\n1,"$1,250",1,"3,7"\n2,$950,0,4', {}, 1250),
        ("x,p,y\n1,1.250,1\n2,3,0", {}, 1.25),
        ("x;p;y\n1;0,250;1\n2;3;0", {}, 0.25),
        ("sep=;\nx;p;y\n1;1 250 000,5 EUR;1;\n2;3;0;", {}, 1250000.5),
        ("x,p,y\n1,1'250.5,1\n2,3,0", {}, 1250.5),
        (
            "x,p,y\n1,1.25E+3,signed\n2,3,2",
            {"accepted_words": ["Signed"], "rejected_words": [2]},
            1250,
        ),
    ],
)
def test_clues_and_settings_settle_a_number(file, text, reading, price):
    assert read(file, text, **reading)["price"][0] == price


@pytest.mark.parametrize(
    ("encoding", "label"),
    [("cp1252", "Crème"), ("cp1250", "Łódź"), ("cp1251", "Москва"), ("cp932", "東京都")],
)
def test_code_pages(file, encoding, label):
    with pytest.warns(DataWarning, match=f"read as {encoding}"):
        assert f"x={label}" in read(file, f"x,p,y\nA,1,1\n{label},2,0", encoding)


@pytest.mark.parametrize("label", ["Århus", "Málaga"])
def test_letters_that_several_code_pages_share(file, label):
    assert f"x={label}" in read(file, f"x,p,y\nA,1,1\n{label},2,0", "cp1252")


@pytest.mark.parametrize("money", ["{} €", "{}\xa0€", "£{}"])
def test_a_currency_in_a_code_page(file, money):
    lines = ["x,p,y", *(f"1,{money.format(price)},{price % 2}" for price in range(12, 32))]
    assert read(file, "\n".join(lines), "cp1252")["price"][0] == 12


@pytest.mark.parametrize("ending", ["\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_text_may_come_after_megabytes_of_digits(file, encoding, ending):
    lines = ["x,p,y,note", *["A,1,1," + "0" * 10**6] * 3, "Москва,2,0,"]
    assert "x=Москва" in read(file, ending.join(lines), encoding)


@pytest.mark.parametrize(
    "encoding", ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]
)
def test_unicode_is_no_guess(file, encoding, recwarn):
    label = "Bonn" if encoding == "ascii" else "Köln"
    assert f"x={label}" in read(file, f"x,p,y\nA,1,1\n{label},2,0", encoding)
    assert not [w for w in recwarn if w.category is DataWarning]


def test_only_a_byte_order_mark_overrules_the_setting(file):
    text = "x,p,y\nA,1,1\nKöln,2,0"
    assert "x=Köln" in read(file, text, "mac-roman", encoding="mac-roman")
    assert "x=Köln" in read(file, text, "utf-16", encoding="mac-roman")


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (b"x,p,y\nA,1,1\nK\xf6ln,2,0", {"encoding": "utf-8"}),
        (b"x,p,y\nA,1,1\nB,2,0\n", {"encoding": "utf-16"}),
        (b"x\xf6,p,y\nA,1,1\nB,2,0", {"encoding": "utf-8", "features": ["xö"]}),
        (b"x\x9a,p,y\nA,1,1\nB,2,0", {"features": ["xö"]}),
        # The stray byte lies beyond the sample.
        (b"x,p,y,n\n" + ("Köln,1,1," + "0" * 10**6 + "\n").encode() * 5 + b"K\xf6ln,2,0,", {}),
    ],
    ids=["cell", "no mark", "name", "guessed name", "late"],
)
def test_wrongly_decoded_text_names_the_setting(file, text, reading):
    with pytest.raises(InputError, match="`encoding`"):
        read(file, text, **reading)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff\n \n", "the file is empty"),
        ("x,p,y\n", "no rows under the header"),
        ("x,price,y\n1,2,1", "no column 'p'; row 1 has 'x', 'price', 'y'"),
        ("x,p,y,P ,p\n1,2,1,2,2", "column 'p' appears twice"),
        ("x,p,y\n1,2,1\n1,3,yes", "column 'y' has a single outcome"),
        ("T\n\nx,p,y\n1,2,1\n\n1,3,maybe", "column 'y', row 6: 'maybe'.*accepted_words"),
        ("x,p,y\n1,2,1\n1,call us,0", "column 'p', row 3: 'call us' is not a number"),
        ("x,p,y\n1,2,1\n2,2,1\n1O,3,0", "column 'x', row 4.*text_features"),
        ('x,p,y\n1,2,1\n1,"1,250",0', "column 'p', row 3: '1,250' is ambiguous.*`decimal`"),
        ("x;p;y\n1;2;1\n1;1.250;0", "row 3: '1.250' is ambiguous"),
        ("x;p;y;day\n1;1.250;0;12.03", "'1.250' is ambiguous"),
        ("x\tp\ty\n1\t1.250\t0\n1\t950\t1", "'1.250' is ambiguous"),
        ("x,p,y\n1,1.250 kr,0", "'1.250 kr' is ambiguous"),
        ("x,y,p,\n1,1,1,250", "row 2 has 4 fields and the header 3"),
        ('x,p,y,n\n1,2,1,"12 inch\n1,3,0,a\n1,3,0,pipe 5"', "row 2 has a stray quote"),
        ("x;p;y\n1;2.5;1\n1;2,5;0", "row 3: '2,5' does not use the decimal mark '.'"),
        ("x,p,y\n1,$2,1\n1,£3,0", r"row 3: '£3' is not in \$"),
        ("x,p,y\n1,2,1\n1,1e999,0", "row 3: '1e999' is too large"),
        ("x,p,y\n1,2,1\n1,25,000,0", "row 3 has 4 fields and the header 3"),
        ('x,p,y\n1,2,1\n"1,3,0\n1,3,0', "row 3 has a stray quote"),
        ("x,p,y\n,2,1\n1,-3,0", "no row is usable .missing x: 1; price not positive: 1"),
        ("x,p,y\n" + "".join(f"id{i},2,{i % 2}\n" for i in range(101)), "'x' has more than 100"),
        (b"PK\x03\x04 half a workbook", "damaged"),
        (b"PAR1 half a file", "damaged"),
        (b"\x07\x8b\x08\0\x01\x02\x03\x04\x05\x06", "not delimited text"),
    ],
)
def test_a_bad_file_gets_one_line_with_its_name(file, text, message):
    with pytest.raises(InputError, match=message) as error:
        read(file, text)
    assert str(file) in str(error.value)
    assert "\n" not in str(error.value)


def test_rows_left_out_are_counted_by_reason(file):
    text = "x,p,y,z\n1,2,1\n2,3,0\nNA,2,1\n1,,1\n1,0,1\n1,(4),0\n1,2\n,,,note\n,,,\n"
    with pytest.warns(DataWarning, match="rows left out"):
        offers = read(file, text)
    assert len(offers) == 2
    assert offers.attrs["left_out"] == {
        "missing x": 2,
        "missing p": 1,
        "missing y": 1,
        "price not positive": 2,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,p,y,z\n1,2,1\n2,3,0,0", "fewer fields than the header, first row 2"),
        ("x,p,y\n45 m2,2,1\n50 m2,3,0", "read as categories"),
    ],
)
def test_doubtful_readings_are_announced(file, text, message):
    with pytest.warns(DataWarning, match=message):
        read(file, text)


def test_a_log_that_cannot_be_checked_says_so(rng):
    """With a column for every label, as the checks need, these pass the limit of features."""
    names = [f"x{i}" for i in range(67)]
    log = pd.DataFrame(rng.choice(["a", "b", "c"], (60, 67)), columns=names)
    log = log.assign(p=rng.uniform(1, 2, 60), y=np.arange(60) % 2)
    with pytest.warns(DataWarning, match="could not be checked, since .* 201 columns"):
        assert len(read_offers(log, price="p", accepted="y", features=names)) == 60


def test_codes_can_be_declared_text(file):
    offers = read(file, "x,p,y\n10,2,1\n20,3,0\n3+,3,0", text_features=["x"])
    assert list(offers) == ["x=20", "x=3+", "price", "accepted"]


def test_percent_cells_and_twin_sheets(file):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("copy")):
        for row in [["x", "p", "y"], [0.0489, 1.125, 1], [4.5, 2, 0]]:
            sheet.append(row)
    book["copy"]["A2"].number_format = "0.00%"
    book.save(file)
    with pytest.raises(InputError, match="setting `sheet`"):
        read(file, file.read_bytes())
    assert read(file, file.read_bytes(), sheet="copy").to_numpy().tolist() == [
        [4.89, 1.125, 1],
        [4.5, 2, 0],
    ]


def test_limits(file, monkeypatch):
    with pytest.raises(InputError, match="201 features"):
        read(file, "x,p,y", features=[f"x{i}" for i in range(201)])
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/sharedStrings.xml", bytes(2 * 10**6))
    with pytest.raises(InputError, match="unpacks to 2,000,000 bytes"):
        read(file, file.read_bytes())
    with file.open("wb") as sparse:
        sparse.truncate(2 * 10**9 + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_offers(file, price="p", accepted="y", features=["x"])
    file.unlink()


@pytest.mark.parametrize(
    ("prices", "slope", "doubt"),
    [
        (lambda x, u: 5 + 5 * u, 1, None),
        (lambda x, u: 7 + 0.1 * u, 1, "hardly vary"),
        (lambda x, u: 5 + 5 * (np.floor(7 * x) % 2) + 0.1 * u, 1, "determined by the features"),
        (lambda x, u: 5 + 5 * u, 0, "does not clearly fall"),
        (lambda x, u: 5 + 5 * u, -1, "clearly rises"),
    ],
)
def test_warns_when_the_log_cannot_support_pricing(file, prices, slope, doubt, rng, recwarn):
    x, u = rng.random((2, 2000))
    p = prices(x, u)
    log = pd.DataFrame({"x": x, "p": p, "y": slope * (p - 7) < rng.normal(size=2000)})
    read(file, log.to_csv(index=False))
    said = [str(w.message) for w in recwarn if w.category is DataWarning]
    assert [doubt in message for message in said] == ([True] if doubt else [])
