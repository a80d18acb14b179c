"""A sample of a log's quotes, and how much the checks must see in it."""

from typing import NamedTuple

from pricelearn.core.arrays import Array

# A response to price matters from this elasticity, and is clear or suspicious from these scores.
LEAST_BIAS, CLEAR, SUSPICIOUS = 0.2, 3.5, 2.5
FEWEST_ROWS = 30


class Quotes(NamedTuple):
    file_rows: Array
    X: Array
    groups: Array
    prices: Array
    shares: Array  # of the reference price
    offsets: Array  # their logarithms, less those of the usual prices
    offers: Array
    sold: Array
    # Both are over the mean sales, so that a slope on the offsets is an elasticity.
    sales: Array
    residuals: Array  # the sales less the model's

    def take(self, rows: Array) -> "Quotes":
        return Quotes(*(values[rows] for values in self))
