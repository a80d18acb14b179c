"""Fit a market to a log of offers, or copy such a fit under its title and unit."""

from dataclasses import replace
from pathlib import Path

from pricelearn.core.errors import collected
from pricelearn.core.plugins import resolve
from pricelearn.markets.calibrated import Calibration
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    if "title" in job:
        calibration = Calibration.load(inputs[0])
        calibration.report.update(title=job["title"], unit=job["unit"])
    else:
        calibration = _fit(job, inputs)
    replace(calibration, settings=job).save(outputs[0])


def _fit(job: Job, stand_in: list[Path]) -> Calibration:
    # Imported here, so that a copy does not wait for scikit-learn.
    from pricelearn.calibration.calibrate import calibrate
    from pricelearn.calibration.settings import CalibrationSettings

    arguments = job["offers"]["arguments"] | ({"path": stand_in[0]} if stand_in else {})
    told: list[str] = []
    with collected(told):
        offers = resolve(job["offers"]["reader"], {}, "reader")(**arguments)
    source = str(arguments.get("path", "the apples"))
    is_own_log = job["offers"]["reader"].endswith(":read_offers")
    calibration = calibrate(offers, CalibrationSettings(**job["settings"]), source, is_own_log)
    report = calibration.report
    report.update({key: job[key] for key in ("offers", "checksum", "code")})
    report["warnings"][:0] = [message.removeprefix(f"{source}: ") for message in told]
    return calibration
