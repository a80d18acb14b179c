"""Finding a price beyond which demand drops at once, which a smooth curve would smear."""

import numpy as np

from pricelearn.core.arrays import Array

THRESHOLDS, FEWEST_BEYOND = 200, 30
# The drop must be this many standard errors, since many thresholds are tried.
CLEAR = 2.8
# Thresholds whose squared score is within this of the best one's are about as likely.
AS_LIKELY = 4.0


def find_cliff(
    prices: Array, design: Array, residuals: Array, information: Array, clear: float = CLEAR
) -> tuple[float, float] | None:
    """The prices between which the drop lies, by a score test on a fitted logistic regression.

    The weights of the columns of `design` have standard normal priors.
    """
    thresholds = np.unique(np.quantile(prices, np.linspace(0, 1, THRESHOLDS), method="lower"))
    bands = np.searchsorted(thresholds, prices)

    def sums_beyond(values: Array) -> Array:
        by_band = np.bincount(bands, values, len(thresholds))
        return by_band[::-1].cumsum()[::-1][1:]

    roots = np.sqrt(information)
    weighted = np.column_stack([np.full(len(prices), 10.0), design])
    weighted *= roots[:, None]
    precision = weighted.T @ weighted + np.eye(weighted.shape[1])
    shared = np.array([sums_beyond(roots * column) for column in weighted.T])
    variances = sums_beyond(information) - (shared * np.linalg.solve(precision, shared)).sum(axis=0)
    drops = -sums_beyond(residuals) / np.sqrt(np.maximum(variances, 1.0))
    beyond = sums_beyond(np.ones(len(prices)))
    drops[np.minimum(beyond, len(prices) - beyond) < FEWEST_BEYOND] = 0
    if not len(drops) or drops.max() < clear:
        return None
    best = int(drops.argmax())
    unlikely = np.flatnonzero(np.maximum(drops, 0) ** 2 < drops[best] ** 2 - AS_LIKELY)
    first = unlikely[unlikely < best].max(initial=-1) + 1
    last = unlikely[unlikely > best].min(initial=len(drops))
    return float(thresholds[first]), float(thresholds[last])
