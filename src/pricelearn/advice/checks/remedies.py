"""The role that an unnamed column should probably have."""

import shlex

import numpy as np
import pandas as pd

from pricelearn.advice.column_names import OFFERS, mentions, names_a_period
from pricelearn.advice.roles import Roles
from pricelearn.core.arrays import Array
from pricelearn.tabular.table import plain_name


def remedy(column: pd.Series, prices: Array, as_labels: bool, roles: Roles) -> str:
    role = _role(column, prices, as_labels, roles)
    return f"{role}. If it is only known after the quote, remove it from the file"


def _role(column: pd.Series, prices: Array, as_labels: bool, roles: Roles) -> str:
    name = shlex.quote(str(column.name))
    is_date = pd.api.types.is_datetime64_any_dtype(column)
    is_period = column.dtype == float and names_a_period(column.name)
    if (is_date or is_period) and not roles.date:
        return f"Name it with --date {name}"
    if column.dtype == float and roles.units and not roles.offers and mentions(name, OFFERS):
        return f"If it counts offers, name it with --offers {name}, and the sales with --accepted"
    if column.dtype == float and not roles.reference_price and _scales_with(column, prices):
        return f"If it is a list price or an estimate, name it with --reference-price {name}"
    if as_labels and plain_name(column.name) != plain_name(roles.customer_id):
        return (
            f"If it is a product or the like, add {name} to --features; if it is a customer, name "
            f"it with --customer-id {name}"
        )
    return f"Add {name} to --features"


def _scales_with(column: pd.Series, prices: Array) -> bool:
    """Whether prices are roughly a multiple of the column."""
    positive = (column > 0).to_numpy()
    if positive.sum() < 0.9 * column.count():
        return False
    log_prices = np.log(prices[positive])
    return bool(np.var(log_prices - np.log(column[positive])) < 0.7 * log_prices.var())
