"""The checks that look at a log, its model and its advice as a whole."""

import numpy as np

from pricelearn.advice.checks.explaining import slope
from pricelearn.advice.choice import Choice
from pricelearn.advice.groups import price_setting_rows
from pricelearn.advice.log import Log
from pricelearn.advice.logged_prices import NEARLY_FREE
from pricelearn.advice.model_selection import ModelSelection
from pricelearn.offers.doubts import slope_doubts, variation_doubts
from pricelearn.offers.findings import Finding, Kind
from pricelearn.offers.misleading import telling_features

# There is a warning if the evidence limits more than this share of the log's own prices.
MOST_LIMITED = 0.1
# Quartiles of price that are so far apart should not come with an elasticity so near zero.
IMPLAUSIBLE = [(2.0, -0.3), (1.4, -0.15)]


def check_log(log: Log, outcome_words: list[str]) -> list[Finding]:
    X, usual = log.customers.X, log.customers.quoted.usual
    setters = price_setting_rows(log.groups, log.shares)
    findings = variation_doubts(X[setters], log.shares[setters])
    if not findings:
        findings += slope_doubts(X, log.prices / usual, log.sales, outcome_words)
    findings += _unlike_prices(log)
    if not log.roles.offers:
        findings += telling_features(log.features, log.sold)
    return findings


def _unlike_prices(log: Log) -> list[Finding]:
    """It catches a mix of products or order sizes that no single column reveals."""
    offsets = log.offsets
    paid = offsets > np.median(offsets) + np.log(2 * NEARLY_FREE)
    lower, upper = np.exp(np.quantile(offsets[paid], [0.25, 0.75]))
    elasticity = slope(log.sales[paid] / log.sales.mean(), offsets[paid])
    steepest = elasticity.value - elasticity.error
    if not any(upper > spread * lower and steepest > flat for spread, flat in IMPLAUSIBLE):
        return []
    message = (
        f"similar customers were often quoted prices {upper / lower:.1f} times apart, yet bought "
        "nearly as often. The log probably mixes unlike products or order sizes: add the product "
        "to --features, or name a list price with --reference-price"
    )
    is_randomised = log.roles.is_randomised
    kind = Kind.PRICES_SUSPICIOUSLY_UNLIKE if is_randomised else Kind.PRICES_TOO_UNLIKE
    return [Finding(kind, message)]


def check_advice(log: Log, selection: ModelSelection, choice: Choice) -> list[Finding]:
    if (uncovered := np.mean(log.costs >= log.customers.quoted.high)) > 0.5:
        message = (
            f"no price that was tried covers the cost for {uncovered:.0%} of customers: check that "
            "cost and price are in the same unit"
        )
        return [Finding(Kind.COST_NOT_COVERED, message)]
    findings = []
    if not (selection.beats_constant or log.roles.units):
        message = (
            "no model predicts held-out outcomes clearly better than a constant, so the prices are "
            "little more than guesses"
        )
        findings.append(Finding(Kind.NO_BETTER_THAN_CONSTANT, message))
    if (limited := choice.limited.mean()) > MOST_LIMITED:
        message = (
            f"for {limited:.0%} of the log's customers the best price may lie outside the range "
            "that was well tried on similar customers, so the advice stops at its edge"
        )
        findings.append(Finding(Kind.PRICES_AT_EDGE, message))
    return findings
