"""A least-squares slope whose standard error allows for unequal noise and for groups of rows."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array


class Slope(NamedTuple):
    value: float
    error: float

    @property
    def score(self) -> float:
        """The value in standard errors."""
        return self.value / (self.error + 1e-300)


def slope(
    target: Array,
    guide: Array,
    *controls: Array,
    weights: Array | None = None,
    groups: Array | None = None,
) -> Slope:
    """Of the target on the guide, among rows that are alike in the controls."""
    roots = np.ones((len(target), 1)) if weights is None else np.sqrt(weights)[:, None]
    design = roots * np.column_stack([np.ones(len(target)), *controls])
    both = roots * np.column_stack([target, guide])
    target, guide = (both - design @ np.linalg.lstsq(design, both)[0]).T
    if guide.std() < 1e-9:
        return Slope(0.0, np.inf)
    value = guide @ target / (guide @ guide)
    error = error_of_sum(guide * (target - value * guide), groups) / (guide @ guide)
    return Slope(float(value), float(error))


def error_of_sum(deviations: Array, groups: Array | None) -> float:
    """The standard error of a sum whose terms are independent only between groups."""
    return float(np.linalg.norm(deviations if groups is None else np.bincount(groups, deviations)))
