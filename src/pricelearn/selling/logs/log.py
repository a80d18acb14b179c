"""A log that is ready to be checked and fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.findings import Finding
from pricelearn.selling.logs.log_file import LogFile
from pricelearn.selling.logs.roles import Roles
from pricelearn.selling.logs.schema import Schema
from pricelearn.selling.pricing.quoted import QuotedPrices

# Prices form a ladder if so few of them, each quoted so often, make up this share of the rows.
MOST_RUNGS, FEWEST_PER_RUNG, ON_RUNGS = 60, 10, 0.98
# A price is well above a customer's range if it is so by this share of the range, in logarithms.
BEYOND_RANGE = 0.025
# An order is large beyond this quantile of the reference prices.
LARGE_ORDER = 0.9


@dataclass(frozen=True)
class Log:
    """The usable rows. A row stands for one offer, or for `offers` of them at one price.

    They are shuffled, in a way that does not depend on the file's order. So the first rows are a
    random sample, and a file gives the same results however it is sorted.
    """

    file: LogFile
    schema: Schema
    quoted: QuotedPrices
    rows: pd.Index  # each row's number in the file
    customers: Customers
    prices: Array
    offers: Array
    sold: Array  # the share of the row's offers that sold
    sales: Array  # the units sold per offer
    groups: Array  # rows with the same number, such as one customer's, are not independent
    grouped_by: tuple[str, ...]  # the columns that make those groups
    left_out: dict[str, int]
    discarded: pd.Series  # the `shares` of the offers that could not be used, where they are known
    findings: list[Finding]  # those of reading it

    def __len__(self) -> int:
        return len(self.prices)

    @property
    def roles(self) -> Roles:
        return self.schema.roles

    @property
    def in_file_order(self) -> Array:
        return self.rows.argsort(kind="stable")

    @property
    def unit_of_evidence(self) -> str:
        return (
            f"value(s) of {' and '.join(map(repr, self.grouped_by))}"
            if self.grouped_by
            else "row(s)"
        )

    def column(self, name: str) -> pd.Series:
        """The values of one of the schema's fields."""
        return self.file.values[name].loc[self.rows]

    @cached_property
    def costs(self) -> Array:
        cost = self.roles.cost
        if isinstance(cost, str):
            return self.column(cost).to_numpy()
        return np.full(len(self), cost or 0.0)

    @cached_property
    def propensities(self) -> Array | None:
        return self.column(self.roles.propensity).to_numpy() if self.roles.propensity else None

    @property
    def margins(self) -> Array:
        """What each row earned per offer."""
        return (self.prices - self.costs) * self.sales

    @cached_property
    def shares(self) -> Array:
        """The prices as shares of the reference price."""
        return (self.prices / self.customers.reference).round(9)

    @cached_property
    def is_paid(self) -> Array:
        """A free offer counts in what the log earned. It has no logarithm, and no model sees it."""
        return self.prices > 0

    @cached_property
    def paid_prices(self) -> Array:
        """With the usual price in place of zero, for arithmetic that then ignores those rows."""
        return np.where(self.is_paid, self.prices, self.customers.quoted.usual)

    @cached_property
    def offsets(self) -> Array:
        """How far each paid price lies from the customer's usual one, in logarithms."""
        return self.customers.offsets(self.paid_prices)

    @cached_property
    def is_within_reach(self) -> Array:
        """The few prices well above it are never advised, and a drop there would bend a model."""
        low, high, _ = self.customers.quoted
        margin = (high / low) ** BEYOND_RANGE * (1 + 1e-6)
        return self.is_paid & (self.prices <= high * margin)

    @cached_property
    def explained_share(self) -> float:
        """How much of the differences in price the features explain."""
        offsets, shares = self.offsets[self.is_paid], self.shares[self.is_paid]
        return float(1 - offsets.var() / (np.log(shares).var() + 1e-300))

    @cached_property
    def error_weights(self) -> Array:
        """What counts of each row's luck. That of the largest orders is spread over the others.

        With a reference price, a few orders can outweigh all the rest, and one outcome each would
        decide any total. Their sales are taken to stray from the model as the others' do.
        """
        sizes = self.customers.reference
        capped = np.minimum(sizes, np.quantile(sizes, LARGE_ORDER))
        return capped / sizes * (self.mean(sizes) / self.mean(capped))

    @cached_property
    def rungs(self) -> Array:
        """Empty unless the shares form a ladder."""
        return _rungs(self.shares[self.is_paid])

    @cached_property
    def amounts_off(self) -> Array:
        """Empty unless discounts are given in money, and form a ladder."""
        if self.roles.discount != "amount":
            return np.empty(0)
        return _rungs(self.file.quotes["price"][self.rows].fillna(0).to_numpy()[self.is_paid])

    def mean(self, values: Array) -> float:
        """Over the offers, of values that are given for the rows."""
        return float(np.average(values, weights=self.offers))


def _rungs(amounts: Array) -> Array:
    values, counts = np.unique(amounts, return_counts=True)
    common = counts >= FEWEST_PER_RUNG
    is_ladder = common.sum() <= MOST_RUNGS and counts[common].sum() >= ON_RUNGS * counts.sum()
    return values[common & is_ladder]
