"""The role that an unnamed column should probably have."""

import shlex

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.undoing import MOST_ARMS
from pricelearn.selling.logs.column_names import OFFERS, mentions, names_a_period
from pricelearn.selling.logs.findings import flag
from pricelearn.selling.logs.roles import Roles
from pricelearn.selling.logs.time_feature import is_date
from pricelearn.tabular.table import plain_name


def remedy(column: pd.Series, prices: Array, as_labels: bool, roles: Roles) -> str:
    role = _role(column, prices, as_labels, roles)
    return f"{role}. If it is only known after the quote, remove it from the file"


def _role(column: pd.Series, prices: Array, as_labels: bool, roles: Roles) -> str:
    name, is_number = column.name, column.dtype == float
    if (is_date(column) or (is_number and names_a_period(name))) and not roles.date:
        return f"Name it with {flag('date', name)}"
    if is_number and roles.units and not roles.offers and mentions(name, OFFERS):
        offers = flag("offers", name)
        return f"If it counts offers, name it with {offers}, and the sales with --accepted"
    if is_number and not roles.reference_price and _scales_with(column, prices):
        return f"If it is a list price or an estimate, name it with {flag('reference-price', name)}"
    feature = f"add {shlex.quote(str(name))} to --features"
    is_named_customer = plain_name(name) == plain_name(roles.customer_id)
    if as_labels and column.nunique() > MOST_ARMS and not is_named_customer:
        return (
            f"If it is a product or the like, {feature}; if it is a customer, name it with "
            f"{flag('customer-id', name)}"
        )
    return (
        f"If it describes the customer or the product, {feature}. If it is the arm of a test or a "
        "change in price, that would only hide the fault: name the price before the change with "
        "--reference-price"
    )


def _scales_with(column: pd.Series, prices: Array) -> bool:
    """Whether prices are roughly a multiple of the column."""
    positive = (column > 0).to_numpy()
    if positive.sum() < 0.9 * column.count():
        return False
    log_prices = np.log(prices[positive])
    return bool(np.var(log_prices - np.log(column[positive])) < 0.7 * log_prices.var())
