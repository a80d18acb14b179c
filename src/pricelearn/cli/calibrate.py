"""Fit a market to a log of offers."""

import warnings
from pathlib import Path

from pricelearn.calibration.calibrate import calibrate
from pricelearn.calibration.settings import CalibrationSettings
from pricelearn.cli.stage import Job, run_stage
from pricelearn.errors import DataWarning
from pricelearn.plugins import resolve


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        offers = resolve(job["offers"]["reader"], {}, "reader")(**job["offers"]["arguments"])
    source = job["offers"]["arguments"].get("path", job["title"])
    calibration = calibrate(offers, CalibrationSettings(**job["settings"]), source)
    report = calibration.report
    report.update({key: job[key] for key in ("title", "unit", "offers", "checksum", "code")})
    told = [w for w in caught or [] if w.category is DataWarning]
    report["warnings"][:0] = [str(w.message).removeprefix(f"{source}: ") for w in told]
    for warning in report["warnings"]:
        print(f"Warning: {job['title']}: {warning}")
    calibration.save(outputs[0])


if __name__ == "__main__":
    run_stage(main)
