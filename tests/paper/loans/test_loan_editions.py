import pandas as pd
import pytest

from pricelearn import InputError, read_loans
from pricelearn.paper.loans.stand_in import make_stand_in, read_stand_in, write_stand_in

NOMIS = {
    "Tier": "Tier",
    "Primary_FICO": "FICO",
    "Approve_Date": "Approve Date",
    "Term": "Term",
    "Amount_Approved": "Amount",
    "Previous_Rate": "Previous Rate",
    "CarType": "Car  Type",
    "Competition_rate": "Competition rate",
    "apply": "Outcome",
    "rate": "Rate",
    "onemonth": "Cost of Funds",
    "partnerbin": "Partner Bin",
}


@pytest.fixture(scope="module")
def cprm():
    return make_stand_in(200, 0)


def nomis(cprm):
    return cprm[list(NOMIS)].rename(columns=NOMIS).assign(**{"Previous Rate": " "})


def second_sheet(table, path, **options):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"Field": list(table)}).to_excel(book, sheet_name="Dictionary")
        table.to_excel(book, sheet_name="e_Car_Data_for_Case", index=False, **options)


EDITIONS = {
    "kaggle": lambda t, path: t.rename(columns={"apply": "accepted"}).to_csv(
        path, index_label="Id"
    ),
    "gaps in mp": lambda t, path: t.assign(mp=t["mp"].where(t.index % 2 == 0)).to_csv(path),
    "ecar export": lambda t, path: nomis(t).to_csv(path, index=False),
    "from R": lambda t, path: nomis(t).rename(columns=lambda n: n.replace(" ", ".")).to_csv(path),
    "snake_case": lambda t, path: (
        nomis(t).rename(columns=lambda name: name.lower().replace(" ", "_")).to_csv(path)
    ),
    "nomis": lambda t, path: second_sheet(nomis(t), path),
    "ecar case": lambda t, path: second_sheet(
        nomis(t).rename(columns={"Outcome": "Accept?"}).reindex([-1, *t.index, -2]),
        path,
        startrow=3,
        startcol=2,
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("edition", EDITIONS)
def test_every_edition_gives_the_same_frame(edition, cprm, tmp_path):
    cprm.to_csv(tmp_path / "cprm.csv", index=False)
    EDITIONS[edition](cprm, tmp_path / "edition.xlsx")
    expected = read_loans(tmp_path / "cprm.csv")
    assert list(expected) == [
        "amount",
        "fico",
        "prime_rate",
        "competitor_rate",
        "price",
        "accepted",
    ]
    assert expected["prime_rate"].tolist() == cprm["onemonth"].tolist()
    pd.testing.assert_frame_equal(read_loans(tmp_path / "edition.xlsx"), expected, rtol=1e-7)


def test_the_payment_is_rebuilt_as_in_the_worked_example(tmp_path):
    (tmp_path / "loans.csv").write_text(
        "FICO,Term,Amount,Competition rate,Outcome,Rate,Cost of Funds\n"
        '700,60,"$31,000.00",4.5%,1,5.14%,1.2%\n700,36,9000,4.5,0,6,1.2\n'
    )
    payment = 31_000 * (5.14 / 1200) / (1 - (1 + 5.14 / 1200) ** -60)
    price = payment * sum(1.0012**-t for t in range(1, 61)) - 31_000
    assert read_loans(tmp_path / "loans.csv")["price"][0] == pytest.approx(price)


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["apply"], "no column 'apply' or"), (["mp", "rate"], "no column 'mp'")],
)
def test_a_missing_column_is_named(columns, message, cprm, tmp_path):
    cprm.drop(columns=columns).to_csv(tmp_path / "test.csv")
    with pytest.raises(InputError, match=f"test.csv: {message}"):
        read_loans(tmp_path / "test.csv")


@pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")
@pytest.mark.parametrize("discount", [0.0012, 0.004])
def test_the_stand_in_is_read_as_a_users_file_would_be(discount, tmp_path):
    write_stand_in(path := tmp_path / "loans.csv", rows=2000, seed=1)
    plain, general = read_stand_in(path, discount), read_loans(path, monthly_discount=discount)
    pd.testing.assert_frame_equal(plain, general, check_exact=True)
    assert plain.attrs.get("left_out", {}) == general.attrs["left_out"]
    assert bool(plain.attrs) == (discount > 0.0012)
