"""An amount for each customer, given as one number, an array or the name of a column."""

from typing import Any

import numpy as np

from pricelearn.core.arrays import Array, as_column, finite
from pricelearn.core.errors import InputError
from pricelearn.offers.customers import CustomerTable
from pricelearn.policies.columns import in_row_order
from pricelearn.tabular.files import Source, source_name


def per_row(
    amount: Any, name: str, table: CustomerTable, source: Source, blank: float | None = None
) -> Array:
    """A column's empty cells become `blank`, if that is given."""
    if isinstance(amount, str):
        if amount not in table.amounts:
            raise InputError(
                f"{source_name(source)}: no column {amount!r} for the {name}: add it, or give "
                f"`{name}` as a number"
            )
        values = table.amounts[amount]
        if blank is None:
            values = finite(values, name)
        else:
            values = np.where(np.isnan(values), blank, values)
    else:
        values = finite(in_row_order(amount, source), name)
        rows = len(table.X)
        values = as_column(values, name, rows) if values.ndim else np.full(rows, values)
    if (values < 0).any():
        raise InputError(f"{name} must not be negative, but row {(values < 0).argmax()} is")
    return values
