"""The value of quoting given prices to a log's customers: cross-fitted and doubly robust.

The model's margin at the rule's price is corrected by its errors on the rows that happened to be
quoted nearly that price, weighted by the inverse of their chance of being so quoted.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pricelearn.advice.valuation.matching import Matches, match
from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum
from pricelearn.logs.log import Log
from pricelearn.logs.sales.selection import Selection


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
    """A number for each row. Their mean estimates a value, and their spread gives its error."""

    values: Array
    effective_groups: float = np.inf
    # What two more unexpected outcomes would add. It matters where nearly all outcomes agree.
    slack: float = 0.0
    # How much lower and higher the value could be through the few customers without evidence.
    below: float = 0.0
    above: float = 0.0

    def less(self, other: "Scores") -> "Scores":
        return Scores(
            self.values - other.values,
            min(self.effective_groups, other.effective_groups),
            max(self.slack, other.slack),
            self.below + other.above,
            self.above + other.below,
        )

    def interval(self, log: Log, confidence: float) -> Value:
        mean, count = log.mean(self.values), self.effective_groups
        error = error_of_sum(log.offers * (self.values - mean), log.groups) / log.offers.sum()
        # The line through the errors uses up two groups.
        error = np.hypot(error * np.sqrt(count / (count - 2)), self.slack)
        reach = float(stdtrit(count - 1, (1 + confidence) / 2) * error)
        return Value(mean, mean - reach - self.below, mean + reach + self.above)


class Valuation:
    """What the prices in `targets` would bring. It raises `UnsupportedError` if none can tell."""

    def __init__(self, selection: Selection, targets: Array) -> None:
        self._log, self._targets = selection.log, targets
        self._matches: Matches = match(selection.log, selection.folds, targets)
        self._expected = selection.held_out_sales(targets)
        self._errors = selection.errors

    def margin(self) -> Scores:
        return self._scores(self._targets - self._log.costs)

    def volume(self) -> Scores:
        return self._scores(np.ones(len(self._log)))

    def _scores(self, per_unit: Array) -> Scores:
        log, matches = self._log, self._matches
        values, errors = per_unit * self._expected, per_unit * self._errors
        for line in matches.lines:
            coefficients = line.solver @ errors[line.near]
            residuals = errors[line.near] - line.design @ coefficients
            values[line.rows] += coefficients[0]
            values[line.near] += matches.weights[line.near] * residuals / log.offers[line.near]
        order_size = log.mean(log.sales) / log.mean(log.sold)
        slack = order_size * np.sqrt(2 * log.mean(per_unit**2)) / matches.effective_offers
        unknown = np.abs(per_unit) * matches.unsupported
        below = log.mean(unknown * self._expected)
        above = log.mean(unknown * np.maximum(order_size - self._expected, 0))
        return Scores(values, matches.effective_groups, float(slack), below, above)
