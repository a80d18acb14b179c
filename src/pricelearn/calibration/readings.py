"""The readings of Section 4.2, and the rule that chooses one without looking at any regret.

The paper names neither the unit of the price nor the base of its logarithm, and does not say
whether standardising centres the features. Its formula has no intercept, so each of these matters.
"""

from itertools import product
from typing import Any

import pandas as pd

from pricelearn.calibration.calibrate import calibrate
from pricelearn.calibration.concerns import MOST_OUTSIDE, beats_a_constant
from pricelearn.calibration.settings import CalibrationSettings

PRINTED_FORMULA = {"intercept": False, "terms": "squares"}
READINGS = [
    {"price_scale": scale, "price_unit": unit, "centre": centre}
    for scale, unit, centre in product(["log", "log10"], [1, 100, 1000], [True, False])
]


def compare_readings(
    offers: pd.DataFrame, settings: CalibrationSettings, source: str
) -> pd.DataFrame:
    """One row for each reading, calibrated under the rest of `settings`."""
    return choose(pd.DataFrame(_tried(reading, offers, settings, source) for reading in READINGS))


def choose(readings: pd.DataFrame) -> pd.DataFrame:
    """Mark as `chosen` the best predictor that beats a constant and keeps valuations in [0, B]."""
    outside = readings["valuations_below_zero"] + readings["valuations_above_top"]
    readings = readings.assign(stays_in_range=outside <= MOST_OUTSIDE)
    eligible = readings[readings["beats_constant"] & readings["stays_in_range"]]
    best = eligible.nsmallest(1, "log_loss_model")
    return readings.assign(chosen=readings.index.isin(best.index))


def _tried(
    reading: dict[str, Any], offers: pd.DataFrame, settings: CalibrationSettings, source: str
) -> dict[str, Any]:
    varied = settings.model_copy(update=PRINTED_FORMULA | reading)
    report = calibrate(offers, varied, source).report
    return reading | {
        "log_loss_model": report["log_loss"]["model"],
        "log_loss_constant": report["log_loss"]["constant"],
        "valuations_below_zero": report["valuations_below_zero"],
        "valuations_above_top": report["valuations_above_top"],
        "extrapolated": report["extrapolated"],
        "p_value": report["score_test"]["p_value"],
        "in_use": varied.model_dump() == settings.model_dump(),
        "beats_constant": beats_a_constant(report["log_loss"]),
    }
