"""Signs in the prices themselves that a log cannot show how sales respond to them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import logit

from pricelearn.core.arrays import Array, significant, standardised
from pricelearn.core.slopes import slope
from pricelearn.selling.logs.checks.evidence import Evidence
from pricelearn.selling.logs.checks.quotes import CLEAR, FEWEST_ROWS, Quotes
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.groups import price_setting_rows
from pricelearn.selling.logs.log import Log
from pricelearn.tabular.words import outcome_words

# The least standard deviation of prices, as a share of their mean.
LEAST_VARIATION = 0.02
# The most of the prices' variance that the features may explain, unless they typically miss a
# price by the second share.
MOST_EXPLAINED, LEAST_MISS = 0.95, 0.05
# Quartiles of price that are so far apart should not come with an elasticity so near zero.
IMPLAUSIBLE = [(2.0, -0.3), (1.4, -0.15)]
STEEP_RISE = 0.5
# The least discount should not multiply the odds of a sale by this much more than the trend does.
MOST_JUMP = 3.0


def uncovered_cost(evidence: Evidence) -> Iterator[Finding]:
    log = evidence.log
    if (uncovered := np.mean(log.costs >= log.customers.quoted.high)) > 0.5:
        message = (
            f"no price that was tried covers the cost for {uncovered:.0%} of customers: check that "
            "cost and price are in the same unit"
        )
        yield Finding(Severity.STOP, message)


def no_response_to_price(evidence: Evidence) -> Iterator[Finding]:
    """Similar customers must have been quoted different prices, and bought less at higher ones."""
    if doubt := _lack_of_variation(evidence.log):
        yield Finding(Severity.DOUBT, doubt)
        return
    X, quotes = standardised(evidence.quotes.X), evidence.quotes
    rise = slope(quotes.sales, np.exp(quotes.offsets), X, X**2).score
    if rise > 3:
        message = (
            "acceptance clearly rises with price among customers with the same features. "
            f"{_swap(evidence.log)}If keener customers were quoted more, the log cannot show what "
            "a price does: add what the price-setter knew as a feature, or quote some prices at "
            "random"
        )
        yield Finding(Severity.STOP, message)
    elif rise >= -2:
        message = (
            "acceptance does not clearly fall with price among customers with the same features"
        )
        yield Finding(Severity.NOTE, message)


def _lack_of_variation(log: Log) -> str | None:
    paid = np.flatnonzero(log.is_paid)
    setters = paid[price_setting_rows(log.groups[paid], log.shares[paid])]
    shares, offsets = log.shares[setters], log.offsets[setters]
    variation = shares.std() / shares.mean()
    if variation < LEAST_VARIATION:
        return f"prices hardly vary: their standard deviation is {variation:.1%} of their mean"
    if log.explained_share > MOST_EXPLAINED and np.median(np.abs(offsets)) < LEAST_MISS:
        return f"prices are all but determined by the features (R^2 = {log.explained_share:.2f})"
    return None


def _swap(log: Log) -> str:
    roles = log.roles
    if roles.offers or roles.accepted in (None, roles.units):
        return ""
    column = log.file.table.columns[str(roles.accepted)]
    refusals, sales = outcome_words(column, log.file.quotes["sold"].reindex(column.cells.index))
    return (
        f"If the outcome marks refusals, swap it: set `accepted_words` to [{refusals}] and "
        f"`rejected_words` to [{sales}]. "
    )


def unlike_products(evidence: Evidence) -> Iterator[Finding]:
    """It catches a mix of products or order sizes that no single column reveals."""
    log, quotes = evidence.log, evidence.quotes
    if log.roles.is_randomised and evidence.looks_designed:
        return
    lower, upper = np.exp(np.quantile(quotes.offsets, [0.25, 0.75]))
    elasticity = slope(quotes.sales, quotes.offsets)
    steepest = elasticity.value - elasticity.error
    # A steep rise has other causes, such as outcomes that are swapped.
    if steepest < STEEP_RISE and any(
        upper > spread * lower and steepest > flat for spread, flat in IMPLAUSIBLE
    ):
        message = (
            f"similar customers were often quoted prices {upper / lower:.1f} times apart, yet "
            "bought nearly as often. The log probably mixes unlike products or order sizes: add "
            "the product to --features, or name a list price with --reference-price"
        )
        yield Finding(Severity.DOUBT if log.roles.is_randomised else Severity.STOP, message)


def discounts_only_for_wins(evidence: Evidence) -> Iterator[Finding]:
    """Lost deals then pile up at the full price, and any discount seems to win."""
    quotes, prices = evidence.quotes, pd.Series(evidence.quotes.prices)
    # The full price may be the reference, a feature, or each product's highest.
    fulls = [prices / quotes.shares]
    for column in evidence.plain_features:
        if column.dtype == "category":
            fulls.append(prices.groupby(column.cat.codes).transform("max"))
        elif column.dtype == float and (column > 0).all():
            fulls.append(column)
    for full in fulls:
        if rates := _jump_at_least_discount(significant((prices / full).to_numpy(), 4), quotes):
            message = (
                f"{rates[0]:.0%} of the offers at the full price sold, and {rates[1]:.0%} of those "
                "with the smallest discounts, which larger ones hardly improve on. Discounts seem "
                "to be recorded only when a deal is won: record the price that lost deals were "
                "offered"
            )
            yield Finding(Severity.STOP, message)
            return


def _jump_at_least_discount(shares: Array, quotes: Quotes) -> tuple[float, float] | None:
    """The rates of sale at the full price and just below it, if they are implausibly far apart."""
    prices, places = np.unique(shares, return_inverse=True)
    offers = np.bincount(places, quotes.offers)
    full = int(offers.argmax())
    is_full, is_less = places == full, places < full
    stands_out = offers[full] >= 2 * np.delete(offers, full).max(initial=0)
    if not stands_out or is_less.sum() < FEWEST_ROWS or np.mean(places > full) > 0.1:
        return None
    discounts = 1 - shares / prices[full]
    is_small = is_less & (discounts <= np.quantile(discounts[is_less], 0.4, method="lower"))
    bands = [rows for rows in (is_full, is_small, is_less & ~is_small) if rows.any()]
    sold = np.array([quotes.offers[rows] @ quotes.sold[rows] for rows in bands]) + 0.5
    counts = np.array([quotes.offers[rows].sum() for rows in bands]) + 1
    rates, sizes = sold / counts, [discounts[rows].mean() for rows in bands]
    if len(bands) < 3 and rates[1] < 0.9:
        return None
    # The log-odds at the small discounts, less the full price's and the trend among discounts.
    reach = sizes[1] / (sizes[2] - sizes[1]) if len(bands) == 3 else 0
    contrast = np.array([-1, 1 + reach, -reach])[: len(bands)]
    jump, error = contrast @ logit(rates), np.sqrt(contrast**2 @ (1 / (sold * (1 - rates))))
    return (rates[0], rates[1]) if jump > max(np.log(MOST_JUMP), CLEAR * error) else None
