"""The auto-loan data of Section 4.2, in any of the editions that people hold."""

import math

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.core.storage import PathLike
from pricelearn.paper.loans.price import MONTHLY_DISCOUNT, loan_price, monthly_payment
from pricelearn.tabular.files import open_table
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Wanted, letters_and_digits
from pricelearn.tabular.usable import UsableRows
from pricelearn.tabular.words import read_outcomes

FEATURES = {
    "amount": ["Amount_Approved", "Amount"],
    "fico": ["Primary_FICO", "FICO"],
    "prime_rate": ["onemonth", "Cost of Funds"],
    "competitor_rate": ["Competition_rate", "Competition rate"],
}
COLUMNS = Wanted(
    {
        **FEATURES,
        "term": ["Term"],
        "accepted": ["apply", "accepted", "Outcome", "Accept?"],
        "payment": ["mp"],
        "rate": ["Rate"],
    },
    optional=frozenset({"payment", "rate"}),
    spelling=letters_and_digits,
)


def read_loans(
    path: PathLike, *, monthly_discount: float = MONTHLY_DISCOUNT, **reading: object
) -> pd.DataFrame:
    """Read the auto loans of Section 4.2, in any edition that data/README.md lists.

    Parameters
    ----------
    path : str or path
        The file.
    monthly_discount : float
        The rate at which payments are discounted.
    **reading
        The settings decimal, encoding, sheet, accepted_words and rejected_words.

    Returns
    -------
    DataFrame
        The columns amount, fico, prime_rate, competitor_rate, price and accepted. The price is the
        present value of the payments less the amount. Rows that cannot be used are counted in
        `attrs["left_out"]` and in a `DataWarning`.

    Examples
    --------
    >>> with open("loans.csv", "w") as file:
    ...     print("Amount,FICO,onemonth,Competition rate,Term,mp,apply", file=file)
    ...     print("1000,700,1,5,12,100,1", "1000,650,1,5,12,110,0", sep="\\n", file=file)
    >>> pl.read_loans("loans.csv", monthly_discount=0)["price"].tolist()
    [200.0, 320.0]
    """
    settings = Reading.checked(reading, "read_loans")
    with open_table(path, COLUMNS, settings) as table:
        columns, numbers = table.columns, NumberReader(table, settings.decimal)
        if "payment" not in columns and "rate" not in columns:
            raise InputError("no column 'mp', and no column 'Rate' to rebuild the payment from")
        loans = pd.DataFrame(
            {key: numbers.read(columns[key]) for key in ("amount", "fico", "term")}
        )
        for key in ("prime_rate", "competitor_rate"):
            loans[key] = numbers.read_percents(columns[key])
        loans = loans[[*FEATURES, "term"]]
        loans["accepted"] = read_outcomes(columns["accepted"], settings)
        amount, term = loans["amount"], loans["term"].where(loans["term"] > 0)
        payment = numbers.read(columns["payment"]) if "payment" in columns else amount * math.nan
        if "rate" in columns and payment.isna().any():
            rate = numbers.read_percents(columns["rate"])
            payment = payment.fillna(monthly_payment(amount, rate, term))
        price = loan_price(amount, payment, term, monthly_discount)
        usable = UsableRows(loans.index)
        for key, values in loans.items():
            usable.need(columns[key].name, values)
        usable.need((columns.get("payment") or columns["rate"]).name, payment)
        usable.need_positive_price(price)
        kept = loans.loc[usable.index, list(FEATURES)].assign(price=price)
        return usable.as_offers(kept, loans["accepted"].rename(columns["accepted"].name), path)
