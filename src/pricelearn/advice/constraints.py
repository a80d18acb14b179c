"""The prices that the seller allows for each customer."""

from collections.abc import Mapping

import numpy as np

from pricelearn.advice.roles import Limits
from pricelearn.core.arrays import Array
from pricelearn.policies.quoting import Terms


def allowed_prices(
    limits: Limits,
    columns: Mapping[str, Array],
    costs: Array,
    floors: Array | float = 0.0,
    caps: Array | float = np.inf,
) -> Terms:
    """`floors` and `caps` narrow the limits. A cost above every allowed price is cut to the top."""
    low = np.maximum(_per_row(limits.price_floor, columns, len(costs), 0.0), floors)
    high = np.minimum(_per_row(limits.price_cap, columns, len(costs), np.inf), caps)
    ladder = None if limits.price_ladder is None else np.unique(limits.price_ladder)
    terms = Terms(low, high, np.zeros(len(costs)), ladder).checked()
    top = high if ladder is None else ladder[np.searchsorted(ladder, high, "right") - 1]
    # If no cost can be covered, that is a mistake, which the check then names.
    covered = costs if (costs > top).all() else np.minimum(costs, top)
    return terms._replace(cost=covered).checked()


def _per_row(
    limit: float | str | None, columns: Mapping[str, Array], rows: int, no_limit: float
) -> Array:
    if isinstance(limit, str):
        return np.where(columns[limit] > 0, columns[limit], no_limit)
    return np.full(rows, limit or no_limit)
