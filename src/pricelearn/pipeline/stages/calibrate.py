"""Fit a market to a log of offers, or copy such a fit under its title and unit."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pricelearn.core.errors import collected
from pricelearn.core.plugins import resolve
from pricelearn.paper.calibration.market import Calibration
from pricelearn.pipeline.stages.stage import Job

STAND_IN_MISFIT = "; the stand-in comes from another model, so it cannot pass"
CONTROL_MISFIT = "; a true model does so now and then, and loans.md judges all of its draws"


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    if "title" in job:
        calibration = Calibration.load(inputs[0])
        calibration.report.update(title=job["title"], unit=job["unit"])
    else:
        calibration = _fit(job, inputs)
    replace(calibration, settings=job).save(outputs[0])


def load_offers(job: Job, stand_in: list[Path]) -> tuple[Any, str, list[str]]:
    """The job's offers, their name in messages, and the reader's warnings."""
    arguments = job["offers"]["arguments"] | ({"path": stand_in[0]} if stand_in else {})
    source = str(arguments.get("path", f"the {job['kind']}"))
    warnings: list[str] = []
    with collected(warnings):
        offers = resolve(job["offers"]["reader"], {}, "reader")(**arguments)
    return offers, source, [warning.removeprefix(f"{source}: ") for warning in warnings]


def _fit(job: Job, stand_in: list[Path]) -> Calibration:
    # Imported here, so that a copy does not wait for scikit-learn.
    from pricelearn.paper.calibration.calibrate import calibrate
    from pricelearn.paper.calibration.concerns import MISFIT
    from pricelearn.paper.calibration.control import calibrate_control
    from pricelearn.paper.calibration.settings import CalibrationSettings

    offers, source, warnings = load_offers(job, stand_in)
    settings = CalibrationSettings(**job["settings"])
    if job["kind"] == "control":
        calibration = calibrate_control(offers, settings, source)
        why_misfit = CONTROL_MISFIT
    else:
        if job["kind"] == "shuffled":
            outcomes = np.random.default_rng(settings.seed).permutation(offers["accepted"])
            offers = offers.assign(accepted=outcomes)
        checks = (
            resolve("pricelearn.comparison.own_log:CHECKS", {}, "")
            if job["kind"] == "log"
            else None
        )
        calibration = calibrate(offers, settings, source, checks)
        why_misfit = STAND_IN_MISFIT if stand_in else ""
    report = calibration.report
    for concern in report["warnings"]:
        warnings.append(concern + why_misfit if concern.startswith(MISFIT) else concern)
    report.update({key: job[key] for key in ("offers", "checksum", "code")}, warnings=warnings)
    return calibration
