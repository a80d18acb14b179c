"""A user's own log of offers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.offers.doubts import FEWEST_ROWS, slope_doubts, variation_doubts
from pricelearn.offers.encoder import encoded
from pricelearn.offers.features import read_features, wanted_columns
from pricelearn.offers.misleading import odd_prices
from pricelearn.offers.quoted import QuotedPrices
from pricelearn.offers.usable import finish, usable_rows, warn_if_others_differ
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.frames import as_pandas
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.words import outcome_words, read_outcomes

# No feature can have these names, since a header's cells are stripped.
PRICE, ACCEPTED = " price", " accepted"


def feature_list(features: Sequence[str] | None) -> list[str]:
    return [features] if isinstance(features, str) else list(() if features is None else features)


def read_offers(
    path: Source, *, price: str, accepted: str, features: Sequence[str], **reading: Any
) -> pd.DataFrame:
    """Read a log of offers as numbers.

    Parameters
    ----------
    path : str, path or DataFrame
        Delimited text, a workbook, Parquet or Stata, which may be compressed.
    price, accepted : str
        The columns that hold the price and the outcome.
    features : sequence of str
        The columns that describe the customer. A text feature becomes a 0/1 column "name=value"
        for each value but the alphabetically first, and a date becomes the days since 1970.
    **reading
        The settings decimal, date_order, encoding, sheet, accepted_words, rejected_words and
        text_features.

    Returns
    -------
    DataFrame
        The features as numbers, then `price` and `accepted`. Rows that cannot be used are counted
        in `attrs["left_out"]`. That, and any sign that the log cannot show how demand responds to
        price, is told in a `DataWarning`.

    Examples
    --------
    >>> with open("log.csv", "w") as file:
    ...     print("Age,Quote,Result", "31,9.5,yes", "45,12,no", sep="\\n", file=file)
    >>> pl.read_offers("log.csv", price="Quote", accepted="Result", features=["Age"])
        Age  price  accepted
    0  31.0    9.5         1
    1  45.0   12.0         0
    """
    path, settings = as_pandas(path), Reading.checked(reading, "read_offers")
    features, name, roles = feature_list(features), source_name(path), ["price", "accepted"]
    for clash in set(features) & set(roles) - {price, accepted}:
        raise InputError(
            f"{name}: {clash!r} is a column of the result: write the feature as {clash.upper()!r}"
        )
    wanted = wanted_columns(name, {PRICE: price, ACCEPTED: accepted}, features, settings)
    with open_table(path, wanted, settings) as table:
        numbers = NumberReader(table, settings.decimal)
        values = read_features(table, features, numbers, settings)
        prices = numbers.read(PRICE)
        sold = read_outcomes(table.columns[ACCEPTED], settings)
    offers = pd.DataFrame(values, prices.index).assign(price=prices, accepted=sold)
    with naming(name):
        needed = offers.rename(columns={"price": price, "accepted": accepted})
        rows, left_out = usable_rows(needed, offers["price"])
        offers = finish(encoded(offers.loc[rows], roles), accepted, left_out, name)
    warn_if_others_differ(sold, rows, name)
    if len(offers) >= FEWEST_ROWS:
        words = outcome_words(table.columns[ACCEPTED], sold)
        for doubt in _doubts(offers.set_axis(rows), words):
            warn(f"{name}: {doubt}")
    return offers


def _doubts(offers: pd.DataFrame, words: list[str]) -> list[str]:
    X = offers.iloc[:, :-2].to_numpy() if offers.shape[1] > 2 else np.zeros((len(offers), 1))
    prices, sold = offers["price"].to_numpy(), offers["accepted"].to_numpy(float)
    odd = QuotedPrices.of(X, prices).is_odd(X, prices)
    messages = [odd_prices(offers["price"][odd])] if odd.any() else []
    X, prices, sold = X[~odd], prices[~odd], sold[~odd]
    findings = variation_doubts(X, prices) + slope_doubts(X, prices, sold, words)
    return messages + [finding.message for finding in findings]
