"""The auto-loan data of Section 4.2."""

import pandas as pd

from pricelearn.errors import InputError
from pricelearn.offers.loan_price import MONTHLY_DISCOUNT, loan_price
from pricelearn.storage import PathLike

FEATURES = {
    "Amount_Approved": "amount",
    "Primary_FICO": "fico",
    "onemonth": "prime_rate",
    "Competition_rate": "competitor_rate",
}


def read_loans(path: PathLike, *, monthly_discount: float = MONTHLY_DISCOUNT) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, usecols=[*FEATURES, "mp", "Term", "apply"], dtype=float)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    loans = table[list(FEATURES)].rename(columns=FEATURES)
    loans["price"] = loan_price(loans["amount"], table["mp"], table["Term"], monthly_discount)
    loans["accepted"] = table["apply"]
    complete = loans.dropna()
    kept = complete[complete["price"] > 0].astype({"accepted": int}).reset_index(drop=True)
    kept.attrs["left_out"] = {
        "missing value": len(loans) - len(complete),
        "price not positive": len(complete) - len(kept),
    }
    return kept
