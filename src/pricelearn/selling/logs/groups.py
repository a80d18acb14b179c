"""Groups of rows that are not independent, such as one customer's or one day's."""

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array

# Prices were set group by group if this share of rows is in groups that have one price.
ONE_PRICE = 0.9
# With fewer groups no interval can be given, and folds ignore them.
FEWEST_GROUPS = 10


def row_groups(prices: Array, customers: pd.Series | None, dates: pd.Series | None) -> Array:
    """By date, if everyone was quoted the same on a day; or by customer; or else by row."""
    by_row = np.arange(len(prices))
    if dates is not None:
        days = pd.factorize(dates if dates.dtype == float else dates.dt.floor("D"))[0]
        if _have_one_price(days, prices):
            return days
    if customers is None:
        return by_row
    codes = pd.factorize(customers.str.casefold().where(customers != ""))[0]
    return np.where(codes < 0, -1 - by_row, codes)


def price_setting_rows(groups: Array, prices: Array) -> Array | slice:
    """A price that was set once for a group counts once, or it would pass for a rule."""
    first_rows = np.unique(groups, return_index=True)[1]
    is_set_by_group = len(first_rows) < len(groups) and _have_one_price(groups, prices)
    return first_rows if is_set_by_group else slice(None)


def _have_one_price(groups: Array, prices: Array) -> bool:
    by_group = pd.Series(prices).groupby(groups)
    repeats_one_price = (by_group.transform("nunique") == 1) & (by_group.transform("size") > 1)
    return bool(repeats_one_price.mean() >= ONE_PRICE)
