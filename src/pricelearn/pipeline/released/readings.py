"""The table of readings, for rules that give it the offers and not the calibrations."""

from pathlib import Path

from pricelearn.paper.calibration.calibrate import calibrate
from pricelearn.paper.calibration.offers import read
from pricelearn.paper.calibration.reading_rule import compare_readings
from pricelearn.paper.calibration.settings import CalibrationSettings, Offers
from pricelearn.paper.loans.readings import PRINTED_FORMULA, READINGS
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.printed import Printed


def fit_readings(
    table: list[Path], offers: Offers, settings: CalibrationSettings, stand_in: Path | None = None
) -> None:
    loans, _ = read(offers, stand_in)
    values = (dict(settings) | PRINTED_FORMULA | reading for reading in READINGS)
    readings = (CalibrationSettings.checked(reading, "calibration") for reading in values)
    reports = [calibrate(loans, reading, offers.name).report for reading in readings]
    compared = compare_readings(reports, settings)
    write_table(compared, table, Printed.of(compared, naming_columns=3))
