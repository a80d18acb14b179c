"""Whether numbers differ between groups of rows by more than chance."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from pricelearn.core.arrays import Array

# A log has many columns to test, so each test is strict.
LEVEL = 1e-4


def differ_between(values: Array, groups: Array, *strata: Array, level: float = LEVEL) -> bool:
    """Only rows that are alike in each of the `strata` are compared."""
    numbers = pd.Series(values, dtype=float)
    coarse = numbers.groupby([np.zeros(len(values)), *strata])
    fine = numbers.groupby([groups, *strata])
    further_groups, spare_rows = fine.ngroups - coarse.ngroups, len(values) - fine.ngroups
    if min(further_groups, spare_rows) < 1:
        return False
    means = fine.transform("mean")
    between = ((means - coarse.transform("mean")) ** 2).sum() / further_groups
    within = ((numbers - means) ** 2).sum() / spare_rows
    return bool(fdtrc(further_groups, spare_rows, between / (within + 1e-12)) < level)
