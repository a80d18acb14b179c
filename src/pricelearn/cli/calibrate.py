"""Fit a market to a log of offers."""

from pathlib import Path

from pricelearn.calibration.calibrate import calibrate
from pricelearn.calibration.settings import CalibrationSettings
from pricelearn.cli.stage import Job, run_stage
from pricelearn.plugins import resolve


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    offers = resolve(job["offers"]["reader"], {}, "reader")(**job["offers"]["arguments"])
    source = job["offers"]["arguments"].get("path", job["title"])
    calibration = calibrate(offers, CalibrationSettings(**job["settings"]), source)
    calibration.report.update({key: job[key] for key in ("title", "unit", "offers", "code")})
    calibration.save(outputs[0])


if __name__ == "__main__":
    run_stage(main)
