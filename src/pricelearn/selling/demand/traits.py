"""What the features change besides the mean valuation, and the columns that each depends on."""

from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.basis import Basis


class Trait(IntEnum):
    LOG_WIDTH = 0  # of the noise
    INTEREST = 1  # the log-odds of buying at some price
    LIFT = 2  # added to the log-odds of a sale, at every price
    TILT = 3  # the logarithm of a factor on those log-odds


# The least and the greatest value of each trait.
LIMITS = np.array([[-3.0, 3.0], [-9.0, 12.0], [-6.0, 6.0], [-2.0, 2.0]])
# Traits depend on each feature's first bands alone: its line and its parabola.
SIMPLE_BANDS = 2
# The lift also depends on this many of the smoothest interactions, which count as one more band.
INTERACTIONS = 10
# A constant has neither a feature nor a band.
NONE = -1


class TraitTerms(NamedTuple):
    """Each array has an entry for each coefficient of a trait."""

    traits: Array
    columns: Array  # of the design
    features: Array
    bands: Array

    @classmethod
    def of(cls, basis: Basis, without: Collection[str]) -> Self:
        features, bands = basis.layout()
        simple = np.flatnonzero((bands < SIMPLE_BANDS) & ~basis.clocks[features])
        single = [(1 + place, features[place], bands[place]) for place in simple]
        count = min(INTERACTIONS, basis.mixing.shape[1])
        joint = [(1 + len(features) + place, NONE, SIMPLE_BANDS) for place in range(count)]
        constant = [(0, NONE, NONE)]
        terms = {
            Trait.LOG_WIDTH: [] if "noise_width" in without else single,
            Trait.INTEREST: constant if "non_buyers" in without else constant + single,
            Trait.LIFT: [] if "buyer_mix" in without else single + joint,
            Trait.TILT: [] if "buyer_mix" in without else single,
        }
        rows = [(trait, *term) for trait in Trait for term in terms[trait]]
        return cls(*np.array(rows, np.intp).T.copy())

    def by_trait(self, coefficients: Array) -> Array:
        """A row for each trait, which holds its own coefficients and zeros."""
        return coefficients * (self.traits == np.arange(len(Trait))[:, None])
