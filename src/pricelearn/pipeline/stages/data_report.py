"""Write the data report of one calibration."""

from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.paper.calibration.data_report import data_report
from pricelearn.paper.calibration.market import Calibration
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    write_text(outputs[0], data_report(Calibration.load(inputs[0])))
