"""How well a calibrated model fits, judged on the recorded outcomes alone."""

from collections.abc import Callable, Mapping

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold

from pricelearn.core.arrays import Array
from pricelearn.core.model_comparison import Comparison
from pricelearn.paper.calibration.likelihood import floored
from pricelearn.paper.calibration.market import ClusteredModel
from pricelearn.paper.calibration.model import fit_model
from pricelearn.paper.calibration.sample import Sample
from pricelearn.paper.calibration.settings import CalibrationSettings

MOST_BINS = 24
FEWEST_PER_BIN = 20

# Training rows, and the rows to predict -> the chance of a sale in each of those.
Predictor = Callable[[Sample, Sample], Array]


def held_out_log_loss(
    sample: Sample, powers: Array, settings: CalibrationSettings, rivals: Mapping[str, Predictor]
) -> dict[str, float]:
    """Each row is scored by models fitted, clusters included, on the other folds."""
    price = (sample.prices - sample.prices.mean()) / (sample.prices.std() or 1)
    columns = np.column_stack([sample.X, price])
    chances = np.empty((3 + len(rivals), len(columns)))
    folds = StratifiedKFold(settings.folds, shuffle=True, random_state=settings.seed)
    for train, test in folds.split(columns, sample.sold):
        model, _ = fit_model(sample.rows(train), powers, settings)
        logistic = LogisticRegression(max_iter=1000).fit(columns[train], sample.sold[train])
        chances[0, test] = model.noise.sf(sample.prices[test] - model.mean_utility(sample.X[test]))
        chances[1, test] = sample.sold[train].mean()
        chances[2, test] = logistic.predict_proba(columns[test])[:, 1]
        for row, predict in enumerate(rivals.values(), 3):
            chances[row, test] = predict(sample.rows(train), sample.rows(test))
    names = ["model", "constant", "logistic", *rivals]
    by_name = dict(zip(names, floored(chances, settings.probability_floor), strict=True))
    comparison = Comparison.of(by_name, sample.sold, sure=0)
    losses = {name: comparison.loss(name) for name in names}
    return losses | {f"{name}_gap_se": comparison.gap_error("model", name) for name in names[1:]}


def empirical_noise(sample: Sample, model: ClusteredModel) -> dict[str, list[float]]:
    """Equation (11), F(z) = 1 - E[y | p - mu(x) = z], in bins of z, beside the model's value."""
    offsets = sample.prices - model.mean_utility(sample.X)
    count = int(np.clip(len(offsets) ** (1 / 3), 4, MOST_BINS))
    low, high = np.quantile(offsets, [0.001, 0.999])
    inner_edges = np.linspace(low, high, count + 1)[1:-1]
    bins = np.digitize(offsets, inner_edges)
    offers = np.bincount(bins, minlength=count)
    filled = offers >= FEWEST_PER_BIN

    def average(values: Array) -> Array:
        return np.bincount(bins, values, count)[filled] / offers[filled]

    refused, n = average(1 - sample.sold), offers[filled]
    # Agresti and Coull's adjustment keeps the error above zero where all outcomes agree.
    adjusted = (refused * n + 2) / (n + 4)
    return {
        "offset": average(offsets).tolist(),
        "offers": n.tolist(),
        "empirical": refused.tolist(),
        "se": np.sqrt(adjusted * (1 - adjusted) / (n + 4)).tolist(),
        "model": average(1 - model.noise.sf(offsets)).tolist(),
    }
