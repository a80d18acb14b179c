"""The prices that count as near to a rule's, and the customers for whom the log has none."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.selling.logs.log import Log
from pricelearn.selling.pricing.quoted import TRIM, Range

# A narrow window reaches this share of the customer's range to each side, times n^(-1/4).
NARROW = 0.4
# A price between two rungs can be valued if both are within this share of the range.
WIDEST_STEP = 0.1
MOST_UNSUPPORTED = 0.02
# Prices count as the same within this share; as shares of a reference price, within the second.
SAME, SAME_SHARE = 1e-6, 1e-3


class UnsupportedError(InputError):
    """The log holds too few prices like a rule's."""


@dataclass(frozen=True)
class Windows:
    """One for each row. All prices are shares of the reference price."""

    targets: Array
    logged: Array
    quoted: Range
    spans: Array  # the width of the customer's range
    reach: Array  # how far from its target a price counts as near
    unsupported: Array

    @property
    def distances(self) -> Array:
        """From the target to the logged price, where 1 is the window's end."""
        return (self.logged - self.targets) / self.reach

    @cached_property
    def near(self) -> Array:
        return (np.abs(self.distances) <= 1) & ~self.unsupported & (self.logged > 0)


def narrow_windows(log: Log, prices: Array) -> Windows:
    reference, rungs = log.customers.reference, log.rungs
    quoted = Range(*(ends / reference for ends in log.customers.quoted))
    targets, (low, high, _) = prices / reference, quoted
    same = (SAME_SHARE if log.roles.reference_price else SAME) * np.maximum(targets, low)
    spans = np.maximum(np.minimum(high - low, targets * np.log(high / low)), same)
    reach = np.maximum(NARROW * len(log) ** -0.25 * spans, same)
    outside = (targets < low - reach - TRIM * spans) | (targets > high + reach + TRIM * spans)
    between = np.zeros(len(log), bool)
    if len(rungs):
        above = np.searchsorted(rungs, targets).clip(max=len(rungs) - 1)
        distances = np.abs(rungs[[np.maximum(above - 1, 0), above]] - targets)
        on_rung, to_both = distances.min(axis=0) <= same, distances.max(axis=0) * (1 + SAME)
        between = ~on_rung & (to_both > WIDEST_STEP * (high - low))
        if log.propensities is not None:
            # They show whether a rung had a chance, however seldom it was drawn.
            reach, outside = same, outside & ~on_rung
        reach = np.where(on_rung, reach, np.maximum(reach, to_both))
    _check_share(log, prices, outside, between)
    return Windows(targets, log.shares, quoted, spans, reach, outside | between)


def _check_share(log: Log, prices: Array, outside: Array, between: Array) -> None:
    if outside.mean() > MOST_UNSUPPORTED:
        row = int(np.flatnonzero(outside)[log.rows[outside].argmin()])
        ends = log.customers.quoted.low[row], log.customers.quoted.high[row]
        raise UnsupportedError(
            f"for {outside.mean():.0%} of customers its price is outside the range that similar "
            f"customers were quoted: in row {log.rows[row]} it is {prices[row]:.4g}, "
            f"and the range is {ends[0]:.4g} to {ends[1]:.4g}"
        )
    if (between | outside).mean() > MOST_UNSUPPORTED:
        listed = ", ".join(f"{rung:g}" for rung in log.rungs[:12])
        listed += ", ..." if len(log.rungs) > 12 else ""
        example = (prices / log.customers.reference)[between.argmax()]
        raise UnsupportedError(
            f"the log's prices form a ladder ({listed}), and for {between.mean():.0%} of customers "
            f"its price, such as {example:.4g}, is between widely spaced rungs"
        )
