"""A positive control: offers whose outcomes are drawn from the very model that is then fitted.

The model fitted to the given offers serves as the truth. Features and prices are kept, so the
clusters come out the same, and it is the choice model within them that is put to the test.
"""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from pricelearn.core.arrays import Array
from pricelearn.paper.calibration.goodness_of_fit import score_test
from pricelearn.paper.calibration.likelihood import floored
from pricelearn.paper.calibration.market import ClusteredModel
from pricelearn.paper.calibration.model import fit_model
from pricelearn.paper.calibration.sample import Sample, prepare
from pricelearn.paper.calibration.settings import CalibrationSettings

# A valid test rejects some true models, so one draw would show little.
DRAWS = 20


def redrawn_offers(
    offers: pd.DataFrame, truth: ClusteredModel, settings: CalibrationSettings
) -> list[pd.DataFrame]:
    untrimmed = prepare(offers, settings.model_copy(update={"trim": 0}))
    chances = _sale_chances(truth, untrimmed)
    rng = np.random.default_rng(settings.seed)
    return [offers.assign(accepted=rng.random(len(chances)) < chances) for _ in range(DRAWS)]


def check_draw(
    sample: Sample, truth: ClusteredModel, settings: CalibrationSettings
) -> dict[str, float]:
    """Fit one draw, and measure the fit against the truth and against its own outcomes."""
    fitted, _ = fit_model(sample, truth.powers, settings)
    errors = fitted.mean_utility(sample.X) - truth.mean_utility(sample.X)
    gain = _log_likelihood(fitted, sample, settings) - _log_likelihood(truth, sample, settings)
    parameters = fitted.coefficients.size + int(settings.noise_half_width == "fit")
    return {
        "mean_error": float(np.sqrt(np.mean(errors**2))),
        # By Wilks' theorem. A fit that is less likely than the truth has missed its maximum.
        "truth_p_value": float(chdtrc(parameters, 2 * gain)) if gain >= 0 else 0.0,
        "fit_p_value": score_test(sample, fitted, settings)["p_value"],
    }


def _sale_chances(model: ClusteredModel, sample: Sample) -> Array:
    return model.noise.sf(sample.prices - model.mean_utility(sample.X))


def _log_likelihood(model: ClusteredModel, sample: Sample, settings: CalibrationSettings) -> float:
    chances = floored(_sale_chances(model, sample), settings.probability_floor)
    return float(np.log(np.where(sample.sold == 1, chances, 1 - chances)).sum())
