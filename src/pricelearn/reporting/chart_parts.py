"""What the charts of all studies share."""

from collections.abc import Iterable

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.drawing.chart import Series, label_of, plain
from pricelearn.reporting.statistics import standard_error
from pricelearn.simulation.runs import Collection

# Of a logarithmic axis' range, at each end.
MARGIN = 0.06


def mean_with_band(policy: str, x: Array, samples: Array, remark: str = "") -> Series:
    """The mean over seeds, with one standard error on either side."""
    mean, error = samples.mean(axis=0), standard_error(samples)
    label = label_of(policy) + remark
    return Series(policy, "line", x, mean, mean - error, mean + error, label, policy)


def heading(runs: Collection) -> str:
    spread = f"mean ± standard error over {runs.seeds} seeds" if runs.seeds > 1 else "one seed"
    return f"{plain(runs.title)}: {spread}"


def in_unit(label: str, unit: str) -> str:
    return f"{label}, in {plain(unit)}" if unit else label


def log_limits(arrays: Iterable[Array]) -> tuple[float, float]:
    """The limits of a logarithmic axis that several panels share."""
    values = np.concatenate(list(arrays))
    positive = values[values > 0]
    least, most = (positive.min(), positive.max()) if len(positive) else (1, 1)
    margin = max((most / least) ** MARGIN, 1 + MARGIN)
    return float(least / margin), float(most * margin)
