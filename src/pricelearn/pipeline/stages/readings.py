"""Calibrate the loans under each reading of Section 4.2."""

from pathlib import Path

from pricelearn.paper.calibration.reading_rule import compare_readings
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.pipeline.stages.calibrate import load_offers
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    # The reader's warnings are told with the calibration in use.
    offers, source, _ = load_offers(job, inputs)
    write_table(compare_readings(offers, CalibrationSettings(**job["settings"]), source), outputs)
