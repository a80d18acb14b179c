"""A table of recorded prices: features as numbers, then `price`, in the order of replay."""

import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.core.storage import PathLike
from pricelearn.selling.logs.encoder import as_plain_table, check_not_taken
from pricelearn.selling.logs.guessing import check_features, feature_field
from pricelearn.tabular.dates import read_order
from pricelearn.tabular.files import open_table
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Wanted, plain_name
from pricelearn.tabular.usable import UsableRows

FEWEST_ROWS = 50
# A feature whose ranks agree this well with the price's is the price under another name.
GIVEAWAY = 0.999


def read_prices(
    path: PathLike, price: str, features: list[str], order_by: str | None, reading: Reading
) -> pd.DataFrame:
    with naming(str(path)):
        if order_by is not None and plain_name(order_by) == plain_name(price):
            raise InputError("order_by names the price, which would tell it to the policy")
        check_features(features, [price], reading)
        check_not_taken(features, ["price"])
    names = [*features, price] if order_by is None else [*features, price, order_by]
    with open_table(path, Wanted.of(names), reading) as table:
        columns, numbers = table.columns, NumberReader(table, reading.decimal)
        values = {
            name: feature_field(columns[name], numbers, reading).read(columns[name], numbers)
            for name in features
        }
        prices, order = numbers.read(columns[price]).rename(price), None
        if order_by is not None:
            order = read_order(columns[order_by], numbers, reading.date_order).rename(order_by)
        return prepared(pd.DataFrame(values), prices, order, path)


def prepared(
    features: pd.DataFrame, prices: pd.Series, order: pd.Series | None, source: object
) -> pd.DataFrame:
    """Each Series has the name of its column."""
    clues = {f"feature {name!r}": values for name, values in features.items()}
    if order is not None:
        clues[f"the order of {order.name!r}"] = order
    usable = UsableRows(prices.index)
    for values in [*clues.values(), prices]:
        usable.need(values.name, values)
    usable.need_positive_price(prices)
    rows = usable.index
    if len(rows) < FEWEST_ROWS:
        raise InputError(f"a replay needs {FEWEST_ROWS} usable rows, and there are {len(rows)}")
    for clue, values in clues.items():
        if _gives_away(values[rows], prices[rows].rank()):
            warn(
                f"{source}: {clue} all but gives the price away; "
                "leave it out if it was not known before the sale"
            )
    if order is not None:
        rows = order[rows].sort_values(kind="stable").index
    return usable.announced(as_plain_table(features.loc[rows], prices), source)


def _gives_away(values: pd.Series, price_ranks: pd.Series) -> bool:
    # A category that has a single row would fit any price.
    if values.dtype == "category" and 2 * values.nunique() <= len(values):
        ranks = price_ranks.groupby(values, observed=True).transform("mean")
    elif pd.api.types.is_numeric_dtype(values):
        ranks = values.rank()
    else:
        return False
    return bool(abs(pd.concat([ranks, price_ranks], axis=1).corr().iloc[0, 1]) > GIVEAWAY)
