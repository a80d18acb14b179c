"""An amount for each customer, given as one number, an array or the name of a column."""

from typing import Any

import numpy as np

from pricelearn.core.arrays import Array, finite, one_or_each
from pricelearn.core.errors import InputError
from pricelearn.offers.customers import CustomerTable
from pricelearn.policies.columns import in_row_order


def per_row(amount: Any, name: str, table: CustomerTable, blank: float | None = None) -> Array:
    """A column's empty cells become `blank`, if that is given."""
    if not isinstance(amount, str):
        values = one_or_each(in_row_order(amount, table.given), name, len(table.X))
    elif amount not in table.amounts:
        raise InputError(
            f"{table.name}: no column {amount!r} for the {name}: add it, or give `{name}` as a "
            "number"
        )
    elif blank is None:
        values = finite(table.amounts[amount], name)
    else:
        values = np.where(np.isnan(table.amounts[amount]), blank, table.amounts[amount])
    if (values < 0).any():
        raise InputError(f"{name} must not be negative, but row {(values < 0).argmax()} is")
    return values
