"""How much likelier than the model says a sale could be, judged by the outcomes alone.

Offers are pooled by the customer's lift, and by how far the price lay from their mean valuation.
Hope is high where few offers were made, and also where more sold than the model can explain.
"""

import numpy as np
from scipy.special import logit

from pricelearn.core.arrays import Array

# The centres of the pools. Offsets are in units of each customer's noise.
LIFTS, OFFSETS = np.linspace(-2, 2, 5), np.linspace(-6, 6, 13)
# The standard errors that are added to a pool's share of sales.
ERRORS = 1.2
# Where customers differ in the shape of their demand, a pool says less about each of them. So
# this many more are added for each standard deviation of the lift.
ERRORS_PER_LIFT = 0.5
SURE = 1e-4


def hopes(lifts: Array, offsets: Array, chances: Array, sold: Array) -> Array:
    """By lift and offset, the most by which the log-odds of a sale may exceed the model's."""
    by_lift, by_offset = shares(lifts, LIFTS).T, shares(offsets, OFFSETS)
    offers = by_lift @ by_offset + SURE
    sales, expected = (by_lift * sold) @ by_offset, (by_lift * chances) @ by_offset
    errors = ERRORS + ERRORS_PER_LIFT * lifts.std()
    # The upper end of Wilson's interval.
    margin = errors * np.sqrt(sales * (offers - sales) / offers + errors**2 / 4)
    highest = (sales + errors**2 / 2 + margin) / (offers + errors**2)
    bound, modelled = logit(np.clip([highest, expected / offers], SURE, 1 - SURE))
    return np.maximum(bound - modelled, 0)


def shares(values: Array, centres: Array) -> Array:
    """Each value is shared between the centres on either side of it."""
    distances = np.abs(values.clip(centres[0], centres[-1])[:, None] - centres)
    return np.maximum(1 - distances / (centres[1] - centres[0]), 0)
