"""An unnamed column of quantities that fall with price."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.core.slopes import slope
from pricelearn.logs.checks.evidence import CLEAR, LEAST_BIAS, SUSPICIOUS, Evidence, Quotes
from pricelearn.logs.column_names import NOT_A_QUANTITY, PRICE, QUANTITY, mentions
from pricelearn.logs.findings import Finding, Severity, flag


def unnamed_quantities(evidence: Evidence) -> Iterator[Finding]:
    if evidence.log.roles.units:
        return
    for column in evidence.others:
        if column.dtype == float and (remedy := _remedy_if_falling(column, evidence.quotes)):
            message = (
                f"by the column {column.name!r}, customers who paid more bought less, and the "
                f"advice counts every sale as one unit. {remedy}. If it is no quantity, remove it "
                "from the file"
            )
            yield Finding(Severity.STOP, message)


def _remedy_if_falling(column: pd.Series, quotes: Quotes) -> str | None:
    name, sold = column.name, quotes.sold > 0
    is_named_so = mentions(name, QUANTITY) and not mentions(name, PRICE)
    nothing_if_refused = not sold.all() and np.mean(column[~sold] > 0) < 0.05
    behaves_so = nothing_if_refused and not mentions(name, NOT_A_QUANTITY)
    buyers = sold & (column > 0).to_numpy()
    if not (is_named_so or behaves_so) or buyers.sum() < 0.9 * sold.sum():
        return None
    amounts, prices = column.to_numpy()[buyers], quotes.prices[buyers]
    # An order's total tells its quantity too.
    is_total = np.allclose(amounts / prices, (amounts / prices).round(), atol=0.01)
    if not (is_total or is_named_so) and (amounts % 1).any():
        return None
    sizes = (amounts / prices).round() if is_total else amounts
    fall = slope(sizes / max(sizes.mean(), 1e-9), quotes.offsets[buyers])
    if fall.value >= -LEAST_BIAS / 2 or fall.score >= -(SUSPICIOUS if is_named_so else CLEAR):
        return None
    if is_total:
        return "Divide it by the price, and name that column with --units"
    return f"Name it with {flag('units', name)}"
