"""How fast regret grows: the slope of its logarithm on that of the number of customers.

A slope is fitted for each seed, and its interval is over the seeds. No logarithmic factor is
divided out.
"""

from collections.abc import Sequence

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.reporting.statistics import Estimate, estimate, log_log_slopes
from pricelearn.simulation.runs import Collection
from pricelearn.simulation.sweeps import Point

SLOPE_POINTS = 200


def first_period(runs: Collection) -> int:
    """Where slopes and log-log plots begin. The config's period may be too late for a short run."""
    wanted = runs.reference_period or runs.horizon
    return wanted if 2 * wanted <= runs.horizon else max(3, runs.horizon // 10)


def regret_slope(runs: Collection, policy: str) -> Estimate:
    """Within each run."""
    periods = np.geomspace(first_period(runs), runs.horizon, SLOPE_POINTS)
    regret = np.array([np.interp(periods, runs.periods, row) for row in runs.curves(policy)])
    return _slope(periods, regret, runs.confidence)


def horizon_slopes(points: Sequence[Point], at: Point, policy: str) -> Estimate:
    """Of the final regret, across the points that differ from this one only in their horizon."""
    alike = [
        runs
        for values, runs in points
        if values | {"horizon": 0} == at.values | {"horizon": 0} and policy in runs.policies
    ]
    horizons = np.array([runs.horizon for runs in alike])
    regret = np.column_stack([runs.at(policy) for runs in alike])
    return _slope(horizons, regret, at.runs.confidence)


def _slope(periods: Array, regret: Array, confidence: float) -> Estimate:
    if np.ptp(periods) == 0 or regret.min() <= 0:
        return Estimate(np.nan, np.nan, np.nan)
    return estimate(log_log_slopes(periods, regret), confidence)
