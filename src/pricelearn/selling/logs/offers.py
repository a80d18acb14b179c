"""A user's own log as a table of numbers, for a calibration or a policy."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.selling.logs.checks.checklist import check_log
from pricelearn.selling.logs.encoder import as_plain_table, check_not_taken
from pricelearn.selling.logs.log_file import LogFile, read_log_file
from pricelearn.selling.logs.reading import TooFewOffersError, usable_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.sales.selection import select_model
from pricelearn.selling.logs.spellings import with_spellings_kept_apart
from pricelearn.tabular.files import Source, source_name
from pricelearn.tabular.frames import as_pandas
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.usable import UsableRows


def read_offers(
    path: Source, *, price: str, accepted: str, features: Sequence[str], **reading: object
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
    named = {"price": price, "accepted": accepted, "features": features}
    roles = Roles.checked(named, "read_offers")
    with naming(source_name(path)):
        own_names = [name for name in roles.features if name not in (price, accepted)]
        check_not_taken(own_names, ["price", "accepted"])
    file = read_log_file(path, roles, LimitSettings(), settings)
    prices, sold = file.quotes["price"].rename(price), file.quotes["sold"].rename(accepted)
    with naming(file.name):
        usable = UsableRows(prices.index)
        for name, values in [*file.values.items(), (price, prices), (accepted, sold)]:
            usable.need(name, values)
        usable.need_positive_price(prices)
        file = with_spellings_kept_apart(file, prices[usable.index])
        table = as_plain_table(file.values.loc[usable.index], prices)
        offers = usable.as_offers(table, sold, file.name)
    for message in _warnings(file, usable.index):
        warn(f"{file.name}: {message}")
    return offers


def _warnings(file: LogFile, rows: pd.Index) -> list[str]:
    """Those that advice on these rows would give. The others are checked against their prices."""
    from_reading = [finding.message for finding in file.findings]
    try:
        log = usable_log(file._replace(quotes=file.quotes.loc[rows], values=file.values.loc[rows]))
        left_out = file.quotes["price"].drop(rows).loc[lambda prices: prices > 0]
        whole = log.file._replace(quotes=file.quotes, values=_read_again(file, log.file))
        log = replace(log, file=whole, discarded=pd.concat([log.discarded, left_out]))
    except TooFewOffersError:
        # Too few rows for advice are too few to check.
        return from_reading
    except InputError as error:
        return [*from_reading, f"the log could not be checked, since {error}"]
    return [finding.message for finding in check_log(log, select_model(log, ["splines"]).errors)]


def _read_again(file: LogFile, checked: LogFile) -> pd.DataFrame:
    """The values of all rows, with any codes that the `checked` rows showed to be labels."""
    for name, field in checked.fields.items():
        if field != file.fields[name]:
            file = file.with_field(name, field)
    return file.values
