"""A table of recorded prices: features as numbers, then `price`, in the order of replay."""

import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.core.storage import PathLike
from pricelearn.offers.encoder import encoded
from pricelearn.offers.features import read_features, wanted_columns
from pricelearn.offers.usable import announced, usable_rows
from pricelearn.tabular.dates import read_order
from pricelearn.tabular.files import open_table
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Wanted, plain_name

# No feature can have this name, since a header's cells are stripped.
ORDER = " order"
FEWEST_ROWS = 50
# A feature whose ranks agree this well with the price's is the price under another name.
GIVEAWAY = 0.999


def read_prices(
    path: PathLike, price: str, features: list[str], order_by: str | None, reading: Reading
) -> pd.DataFrame:
    if order_by is not None and plain_name(order_by) == plain_name(price):
        raise InputError(f"{path}: order_by names the price, which would tell it to the policy")
    wanted = wanted_columns(path, {"price": price}, features, reading)
    if order_by is not None:
        wanted = Wanted({**wanted.names, ORDER: [order_by]})
    with open_table(path, wanted, reading) as table:
        numbers = NumberReader(table, reading.decimal)
        rows = pd.DataFrame(read_features(table, features, numbers, reading))
        rows["price"] = numbers.read("price")
        if order_by is not None:
            rows[ORDER] = read_order(ORDER, numbers, reading.date_order)
        return prepared(rows, price, order_by, path)


def prepared(rows: pd.DataFrame, price: str, order_by: str | None, source: object) -> pd.DataFrame:
    """`rows` has the features, `price`, and ORDER if there is an `order_by`."""
    usable, left_out = usable_rows(
        rows.rename(columns={"price": price, ORDER: order_by}), rows["price"]
    )
    rows = rows.loc[usable]
    if len(rows) < FEWEST_ROWS:
        raise InputError(f"a replay needs {FEWEST_ROWS} usable rows, and there are {len(rows)}")
    for name in _giveaways(rows):
        culprit = f"the order of {order_by!r}" if name == ORDER else f"feature {name!r}"
        warn(
            f"{source}: {culprit} all but gives the price away; "
            "leave it out if it was not known before the sale"
        )
    if order_by is not None:
        rows = rows.sort_values(ORDER, kind="stable").drop(columns=ORDER)
    return announced(encoded(rows, ["price"]), left_out, source)


def _giveaways(rows: pd.DataFrame) -> list[str]:
    ranks = rows.select_dtypes("number").rank()
    for name, labels in rows.select_dtypes("category").items():
        # A category that has a single row would fit any price.
        if 2 * labels.nunique() <= len(rows):
            ranks[name] = ranks["price"].groupby(labels, observed=True).transform("mean")
    agreement = ranks.corr()["price"].drop("price").abs()
    return list(agreement.index[agreement > GIVEAWAY])
