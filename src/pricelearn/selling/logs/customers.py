"""Customers as the models see them."""

from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.pricing.quoted import QuotedPrices, Range


class Customers(NamedTuple):
    X: Array
    labels: Array  # see `Encoder.label_codes`
    reference: Array  # the reference price, or 1 where the log has none
    quoted: Range  # what similar customers were quoted, in money

    @classmethod
    def of(cls, X: Array, labels: Array, reference: Array, quoted: QuotedPrices) -> Self:
        """`quoted` describes prices as shares of the reference price."""
        in_money = Range(*(shares * reference for shares in quoted.range(X)))
        return cls(X, labels, reference, in_money)

    def take(self, rows: Array | slice) -> "Customers":
        return Customers(
            self.X[rows], self.labels[rows], self.reference[rows], self.quoted.take(rows)
        )

    def with_usual_price(self) -> Array:
        """The features, and last the usual price as a share of the reference price."""
        return np.column_stack([self.X, self.quoted.usual / self.reference])

    def offsets(self, prices: Array) -> Array:
        """How far each price lies from the customer's usual one, in logarithms."""
        usual = self.quoted.usual if prices.ndim == 1 else self.quoted.usual[:, None]
        return np.log(np.maximum(prices, 1e-300) / usual)
