"""The value of quoting given prices to a log's customers: cross-fitted and doubly robust.

    value = mean over rows i of  (t_i - c_i) * [m(x_i, t_i) + w_i * (y_i - m(x_i, p_i))]

Here t is the rule's price, p the logged one, c the cost and y the sales. m is a model that was
fitted to other folds. w is zero unless p is near t, and otherwise one over the chance of that.
See Dudik, Langford and Li (2011), "Doubly robust policy evaluation and learning", and for windows
of continuous prices, Kallus and Zhou (2018), "Policy evaluation and optimization with continuous
treatments".
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pricelearn.core.arrays import Array
from pricelearn.core.slopes import error_of_sum
from pricelearn.selling.advice.valuation.matching import match
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.sales.selection import Selection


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
    # A standard error that their spread does not show, from outcomes too rare to have occurred.
    hidden_error: float = 0.0
    # What a band may hide, and the value of the few customers without evidence.
    possible_bias: float = 0.0

    def less(self, other: "Scores") -> "Scores":
        return Scores(
            self.values - other.values,
            min(self.effective_groups, other.effective_groups),
            max(self.hidden_error, other.hidden_error),
            self.possible_bias + other.possible_bias,
        )

    def interval(self, log: Log, confidence: float) -> Value:
        mean, count = log.mean(self.values), self.effective_groups
        error = error_of_sum(log.offers * (self.values - mean), log.groups) / log.offers.sum()
        error = np.hypot(error * np.sqrt(count / (count - 2)), self.hidden_error)
        reach = float(stdtrit(count - 1, (1 + confidence) / 2) * error + self.possible_bias)
        return Value(mean, mean - reach, mean + reach)


class Valuation:
    """What the prices in `targets` would bring. It raises `UnsupportedError` if none can tell."""

    def __init__(self, selection: Selection, targets: Array) -> None:
        self._log, self._targets, self._errors = selection.log, targets, selection.errors
        self._matches = match(selection, targets)
        self._expected = selection.held_out_sales(targets)

    def margin(self) -> Scores:
        return self._scores(self._targets - self._log.costs, self._errors * self._log.error_weights)

    def volume(self) -> Scores:
        return self._scores(np.ones(len(self._log)), self._errors)

    def _scores(self, per_unit: Array, errors: Array) -> Scores:
        log, matches, weights = self._log, self._matches, self._matches.weights
        expected, errors = per_unit * self._expected, per_unit * errors
        # The weights add up to a fixed total, so only the errors' spread about their mean is noise.
        mean_error = weights @ errors / weights.sum()
        noise = weights * (errors - mean_error)
        values = expected + mean_error * ~matches.unsupported + noise / log.offers
        # If nearly all matched offers sold, or nearly none, their spread understates the error. So
        # add the variance of two more outcomes that went the other way, each worth a typical sale.
        order_size = log.mean(log.sales) / log.mean(log.sold)
        rare_outcome_error = (
            2**0.5 * order_size * log.mean(np.abs(per_unit)) / matches.effective_offers
        )
        misfit = matches.misfit * error_of_sum(noise, log.groups) / log.offers.sum()
        unsupported = log.mean(np.abs(expected) * matches.unsupported)
        return Scores(values, matches.effective_groups, rare_outcome_error, misfit + unsupported)
