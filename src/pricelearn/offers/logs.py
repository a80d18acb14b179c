"""A user's own log of offers."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.offers.doubts import FEWEST_ROWS, doubts
from pricelearn.offers.encoder import encoded
from pricelearn.offers.features import read_feature, wanted_columns
from pricelearn.offers.misleading import odd_prices
from pricelearn.offers.quoted import QuotedPrices
from pricelearn.offers.usable import finish, usable_rows, warn_if_others_differ
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Wanted
from pricelearn.tabular.words import read_outcomes

# No feature can have these names, since a header's cells are stripped.
PRICE, ACCEPTED = " price", " accepted"


class Columns(NamedTuple):
    """Every row of a log, by its number in the file, with NaN where a value is missing."""

    features: pd.DataFrame
    amounts: pd.DataFrame  # PRICE, ACCEPTED and any others, by their roles
    words: list[str]  # how the log writes a refusal and a sale
    date_orders: dict[str, str | None]
    met_decimal_comma: bool


def read_columns(
    source: Source,
    price: str,
    accepted: str,
    features: Sequence[str],
    settings: Reading,
    others: Mapping[str, str],
) -> Columns:
    """`others` names further columns of numbers by their roles. They may be features too."""
    name = source_name(source)
    wanted = wanted_columns(name, {PRICE: price, ACCEPTED: accepted}, list(features), settings)
    wanted = Wanted({**wanted.names, **{role: [column] for role, column in others.items()}})
    with open_table(source, wanted, settings) as table:
        numbers = NumberReader(table, settings.decimal)
        values = {name: read_feature(table, name, numbers, settings) for name in features}
        amounts = pd.DataFrame({role: numbers.read(role) for role in [PRICE, *others]})
        amounts[ACCEPTED] = sold = read_outcomes(table.columns[ACCEPTED], settings)
    cells = table.columns[ACCEPTED].cells
    words = [", ".join(cells[sold == outcome].unique()[:5]) for outcome in (0, 1)]
    orders = {name: column.attrs.get("date_order") for name, column in values.items()}
    rows = pd.DataFrame(values, amounts.index)
    text = (rows[name].cat.categories for name in rows.select_dtypes("category"))
    if table.guessed_encoding and any(not "".join(labels).isascii() for labels in text):
        warn(f"{name}: read as {table.guessed_encoding}; if labels look wrong, set `encoding`")
    return Columns(rows, amounts, words, orders, numbers.met_decimal_comma)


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
    settings = Reading.checked(reading, "read_offers")
    features, name, roles = feature_list(features), source_name(path), ["price", "accepted"]
    for clash in set(features) & set(roles) - {price, accepted}:
        raise InputError(
            f"{name}: {clash!r} is a column of the result: write the feature as {clash.upper()!r}"
        )
    log = read_columns(path, price, accepted, features, settings, {})
    offers = log.features.assign(price=log.amounts[PRICE], accepted=log.amounts[ACCEPTED])
    with naming(name):
        needed = offers.rename(columns={"price": price, "accepted": accepted})
        rows, left_out = usable_rows(needed, offers["price"])
        offers = finish(encoded(offers.loc[rows], roles), accepted, left_out, name)
    warn_if_others_differ(log.amounts[ACCEPTED], rows, name)
    if len(offers) >= FEWEST_ROWS:
        for doubt in _doubts(offers.set_axis(rows), log.words):
            warn(f"{name}: {doubt}")
    return offers


def _doubts(offers: pd.DataFrame, words: list[str]) -> list[str]:
    X = offers.iloc[:, :-2].to_numpy() if offers.shape[1] > 2 else np.zeros((len(offers), 1))
    prices, sold = offers["price"].to_numpy(), offers["accepted"].to_numpy(float)
    odd = QuotedPrices.of(X, prices).is_odd(X, prices)
    found = [odd_prices(offers["price"][odd])] if odd.any() else []
    return found + doubts(X[~odd], prices[~odd], sold[~odd], words)
