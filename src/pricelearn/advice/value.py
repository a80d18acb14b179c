"""The value of quoting given prices to a log's customers: cross-fitted and doubly robust.

The model's margin at the rule's price is corrected by its errors on the rows that happened to be
quoted nearly that price, weighted by the inverse of their chance of being so quoted.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import stdtrit

from pricelearn.advice.log import Log
from pricelearn.advice.models import Contest
from pricelearn.advice.propensity import estimated
from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.offers.quoted import TRIM

# A price is near the rule's within this share of the customer's range, times n^(-1/4).
WINDOW = 0.4
# A price between two rungs can be valued if both are within this share of the range.
WIDEST_WINDOW = 0.1
MOST_UNSUPPORTED = 0.02
FEWEST_EFFECTIVE, FEWEST_AT_EDGE = 30, 40
SAME = 1e-6


class UnsupportedError(InputError):
    """The log holds too few prices like a rule's."""


class Value(NamedTuple):
    """What `evaluate` returns: amounts per offer, whether it sold or not.

    Attributes
    ----------
    value : float
        The expected revenue, or margin if there is a cost.
    low, high : float
        The ends of its 95% interval.
    """

    value: float
    low: float
    high: float


class Scores(NamedTuple):
    """Their mean estimates a value, and their spread gives its error."""

    values: Array
    effective_rows: float
    # What two more unexpected outcomes would add. It matters where nearly all outcomes agree.
    slack: float
    # How much lower and higher the value could be through the few customers without evidence.
    below: float
    above: float

    @classmethod
    def observed(cls, margins: Array) -> Self:
        return cls(margins, len(margins), 0, 0, 0)

    def less(self, other: "Scores") -> "Scores":
        return Scores(
            self.values - other.values,
            min(self.effective_rows, other.effective_rows),
            max(self.slack, other.slack),
            self.below + other.above,
            self.above + other.below,
        )

    def interval(self, confidence: float) -> Value:
        mean = float(self.values.mean())
        error = np.hypot(self.values.std() / len(self.values) ** 0.5, self.slack)
        reach = float(stdtrit(self.effective_rows - 1, (1 + confidence) / 2) * error)
        return Value(mean, mean - reach - float(self.below), mean + reach + float(self.above))


def scores(log: Log, contest: Contest, targets: Array) -> Scores:
    reach, unsupported = _windows(log, targets)
    offsets = log.prices - targets
    near = (np.abs(offsets) <= reach) & ~unsupported
    _check_count(near.sum())
    weights = near / _chances_of_being_near(log, contest, targets, reach, near)
    margins, expected = targets - log.costs, contest.held_out(targets)
    errors = margins * (log.sold - contest.held_out(log.prices))
    values, final = margins * expected, np.zeros(len(targets))
    for rows in _strata(log, targets, reach, near, ~unsupported):
        # A line through the errors, read at the rule's price, stays true at the edge of the range.
        used = rows & near
        design = np.column_stack([np.ones(used.sum()), offsets[used] / reach[used]])
        design[:, 1] *= design[:, 1].std() > 0.1
        solver = np.linalg.pinv(design.T * weights[used] @ design) @ design.T * weights[used]
        line, final[used] = solver @ errors[used], rows.sum() * solver[0]
        values[rows] += line[0]
        values[used] += final[used] * (errors[used] - design @ line)
    effective = float(final.sum() ** 2 / (final @ final))
    _check_count(effective)
    unknown = np.abs(margins) * unsupported
    slack = float(np.sqrt(2 * np.mean(margins**2)) / effective)
    return Scores(
        values, effective, slack, np.mean(unknown * expected), np.mean(unknown * (1 - expected))
    )


def _windows(log: Log, targets: Array) -> tuple[Array, Array]:
    """How far from each target a price counts as near, and which targets have no evidence."""
    low, high, _ = log.ranges
    span = np.minimum(high - low, targets * np.log(high / low))
    reach = np.maximum(WINDOW * len(targets) ** -0.25 * span, SAME * np.maximum(targets, low))
    outside = (targets < low - reach - TRIM * span) | (targets > high + reach + TRIM * span)
    if log.propensities is not None and len(log.rungs):
        # The propensities themselves show whether a rung had a chance, however seldom it was drawn.
        outside[outside] = ~np.isclose(targets[outside, None], log.rungs, SAME, 0).any(axis=1)
    if outside.mean() > MOST_UNSUPPORTED:
        row = outside.argmax()
        raise UnsupportedError(
            f"for {outside.mean():.0%} of customers its price is outside the range that similar "
            f"customers were quoted: in row {log.features.index[row]} it is {targets[row]:.4g}, "
            f"and the range is {low[row]:.4g} to {high[row]:.4g}"
        )
    if not len(log.rungs):
        return reach, outside
    above = np.searchsorted(log.rungs, targets).clip(max=len(log.rungs) - 1)
    distances = np.abs(log.rungs[[np.maximum(above - 1, 0), above]] - targets)
    on_rung, gap = distances.min(axis=0) <= SAME * targets, distances.max(axis=0) * (1 + SAME)
    between = ~on_rung & (gap > WIDEST_WINDOW * (high - low))
    if (between | outside).mean() > MOST_UNSUPPORTED:
        rungs = ", ".join(f"{rung:g}" for rung in log.rungs[:12]) + ", ..." * (len(log.rungs) > 12)
        raise UnsupportedError(
            f"the log's prices form a ladder ({rungs}), and for {between.mean():.0%} of customers "
            f"its price, such as {targets[between.argmax()]:.4g}, is between widely spaced rungs"
        )
    if log.propensities is not None:
        reach = SAME * targets
    return np.where(on_rung, reach, np.maximum(reach, gap)), outside | between


def _chances_of_being_near(
    log: Log, contest: Contest, targets: Array, reach: Array, near: Array
) -> Array:
    if log.propensities is None:
        return estimated(log.X, targets, log.ranges, near, contest.folds)
    first, last = targets - reach, targets + reach
    if not len(log.rungs):
        # The propensity is a density, which is taken to hold over the window's part of the range.
        low, high, _ = log.ranges
        trimmed = TRIM * (high - low)
        inside = np.minimum(last, high + trimmed) - np.maximum(first, low - trimmed)
        return log.propensities * np.maximum(inside, reach / 2)
    if log.propensities.max() > 1:
        raise UnsupportedError("on a ladder the propensities are chances, but some are above 1")
    count = np.searchsorted(log.rungs, last, "right") - np.searchsorted(log.rungs, first)
    chances = log.propensities * np.maximum(count, 1)
    weights = near / chances
    if abs(weights.mean() - 1) > max(0.1, 4 * weights.std() / len(weights) ** 0.5):
        raise UnsupportedError(
            f"by the propensities, the rows quoted its price stand for {weights.mean():.0%} of the "
            "customers and not for all: the propensities are wrong, or some had no chance of it"
        )
    return chances


def _strata(log: Log, targets: Array, reach: Array, near: Array, rest: Array) -> list[Array]:
    """The rows whose windows are cut off at the bottom, those at the top, and the others."""
    bottom = rest & (targets - reach / 2 < log.ranges.low)
    top = rest & ~bottom & (targets + reach / 2 > log.ranges.high)
    strata = [bottom, top, rest & ~bottom & ~top]
    strata.sort(key=lambda rows: -(rows & near).sum())
    large = [rows for rows in strata[1:] if (rows & near).sum() >= FEWEST_AT_EDGE]
    return [rest & ~np.any(large, axis=0), *large]


def _check_count(rows: float) -> None:
    if rows < FEWEST_EFFECTIVE:
        raise UnsupportedError(
            f"in effect only {rows:.0f} offer(s) were made at or near its prices, and an interval "
            f"needs {FEWEST_EFFECTIVE}"
        )
