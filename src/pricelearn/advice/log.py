"""A log that is ready for advice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pricelearn.advice.customers import Customers
from pricelearn.advice.roles import Roles
from pricelearn.core.arrays import Array
from pricelearn.offers.customers import CustomerReader
from pricelearn.offers.quoted import QuotedPrices
from pricelearn.offers.time_feature import TimeFeature

# Prices form a ladder if so few of them, each quoted so often, make up this share of the rows.
MOST_RUNGS, FEWEST_PER_RUNG, ON_RUNGS = 60, 10, 0.98


@dataclass(frozen=True)
class Log:
    """The usable rows. A row stands for one offer, or for `offers` of them at one price."""

    roles: Roles
    reader: CustomerReader
    quoted: QuotedPrices
    features: pd.DataFrame  # as read, by their rows in the file
    customers: Customers
    prices: Array
    offers: Array
    sold: Array  # the share of the row's offers that sold
    sales: Array  # the units sold per offer
    groups: Array  # rows with the same number, such as one customer's, are not independent
    amounts: dict[str, Array]  # the columns that hold a cost, a limit or a propensity
    left_out: dict[str, int]

    def __len__(self) -> int:
        return len(self.prices)

    @cached_property
    def costs(self) -> Array:
        cost = self.roles.cost
        return self.amounts[cost] if isinstance(cost, str) else np.full(len(self), cost or 0.0)

    @property
    def margins(self) -> Array:
        """What each row earned per offer."""
        return (self.prices - self.costs) * self.sales

    @property
    def propensities(self) -> Array | None:
        return self.amounts.get(self.roles.propensity or "")

    @cached_property
    def shares(self) -> Array:
        """The prices as shares of the reference price."""
        return (self.prices / self.customers.reference).round(9)

    @cached_property
    def offsets(self) -> Array:
        """How far each price lies from the customer's usual one, in logarithms."""
        return self.customers.offsets(self.prices)

    @cached_property
    def rungs(self) -> Array:
        """Empty unless the shares form a ladder."""
        values, counts = np.unique(self.shares, return_counts=True)
        common = counts >= FEWEST_PER_RUNG
        is_ladder = common.sum() <= MOST_RUNGS and counts[common].sum() >= ON_RUNGS * counts.sum()
        return values[common & is_ladder]

    @cached_property
    def customers_now(self) -> Customers:
        """The same customers, as if they came at the log's end."""
        encoder = self.reader.encoder
        for feature in encoder.features:
            if isinstance(feature, TimeFeature):
                dates = feature.brought_forward(self.features[feature.name])
                X = encoder.encode(self.features.assign(**{feature.name: dates}))[0]
                _, labels, reference, _ = self.customers
                return Customers.of_features(X, labels, reference, self.quoted)
        return self.customers

    def mean(self, values: Array) -> float:
        """Over the offers, of values that are given for the rows."""
        return float(np.average(values, weights=self.offers))
