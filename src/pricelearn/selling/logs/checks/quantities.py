"""An unnamed column of quantities that fall with price."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.core.slopes import slope
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.formulas import computed_from
from pricelearn.selling.logs.checks.quotes import CLEAR, LEAST_BIAS, SUSPICIOUS
from pricelearn.selling.logs.column_names import NOT_A_QUANTITY, PRICE, QUANTITY, TOTAL, mentions
from pricelearn.selling.logs.findings import Finding, Severity, flag


def unnamed_quantities(evidence: Evidence) -> Iterator[Finding]:
    if evidence.log.roles.units:
        return
    for column in evidence.others:
        if column.dtype == float and (finding := _as_quantity(column.abs(), evidence)):
            yield finding


def _as_quantity(column: pd.Series, evidence: Evidence) -> Finding | None:
    name, quotes, sold = column.name, evidence.quotes, evidence.quotes.sold > 0
    is_named_so = mentions(name, QUANTITY) and not mentions(name, PRICE)
    nothing_if_refused = not sold.all() and np.mean(column[~sold] > 0) < 0.05
    behaves_so = nothing_if_refused and not mentions(name, NOT_A_QUANTITY)
    buyers = sold & (column > 0).to_numpy()
    if not (is_named_so or behaves_so) or buyers.sum() < 0.9 * sold.sum():
        return None
    amounts, prices = column.to_numpy()[buyers], quotes.prices[buyers]
    # An order's total tells its quantity too, even with a tax or a fee on top.
    multiples = amounts / prices
    is_total = np.allclose(multiples, multiples.round(), atol=0.01) and multiples.min() > 0.5
    is_total |= mentions(name, TOTAL) and not is_named_so and multiples.mean() > 1.5
    sizes = multiples if is_total else amounts
    fall = slope(sizes / sizes.mean(), quotes.offsets[buyers])
    if fall.value >= -LEAST_BIAS / 2 or fall.score >= -(SUSPICIOUS if is_named_so else CLEAR):
        return None
    is_clear = is_total or is_named_so or not (amounts % 1).any()
    if not is_clear and computed_from(column.where(buyers), evidence):
        return None
    remedy = f"Name it with {flag('units', name)}"
    if is_total:
        remedy = "Divide it by the price, and name that column with --units"
    message = (
        f"by the column {name!r}, customers who paid more bought less, and the advice counts "
        f"every sale as one unit. {remedy}. If it is no quantity, remove it from the file"
    )
    return Finding(Severity.STOP if is_clear else Severity.DOUBT, message)
