"""The rule that chooses a reading of Section 4.2 without looking at any regret."""

from typing import Any

import pandas as pd

from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.concerns import MOST_OUTSIDE, beats_a_constant
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.paper.loans.readings import PRINTED_FORMULA, READINGS


def compare_readings(
    offers: pd.DataFrame, settings: CalibrationSettings, source: str
) -> pd.DataFrame:
    """One row for each reading, calibrated under the rest of `settings`."""
    return choose(pd.DataFrame(_tried(reading, offers, settings, source) for reading in READINGS))


def choose(readings: pd.DataFrame) -> pd.DataFrame:
    """Mark as `chosen` the best predictor that meets the three conditions."""
    outside = readings["valuations_below_zero"] + readings["valuations_above_top"]
    readings = readings.assign(stays_in_range=outside <= MOST_OUTSIDE)
    stays_in_log = readings["extrapolated"] < 0.5
    eligible = readings[readings["beats_constant"] & readings["stays_in_range"] & stays_in_log]
    best = eligible.nsmallest(1, "log_loss_model")
    return readings.assign(chosen=readings.index.isin(best.index), stays_in_log=stays_in_log)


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
