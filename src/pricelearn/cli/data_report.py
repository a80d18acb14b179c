"""Write the data report of one calibration."""

from pathlib import Path

from pricelearn.cli.stage import Job, run_stage
from pricelearn.markets.calibrated import Calibration
from pricelearn.reporting.data_report import data_report
from pricelearn.storage import write_text


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    write_text(outputs[0], data_report(Calibration.load(inputs[0])))


if __name__ == "__main__":
    run_stage(main)
