"""Write the report on the readings of Section 4.2 and on its positive controls."""

from pathlib import Path

from pricelearn.core.spreadsheet import read_csv
from pricelearn.core.storage import write_text
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.loans_study.controls import Control, loans_report
from pricelearn.pipeline.stages.stage import Job
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    readings, runs, *others = inputs
    controls = [
        Control(title, Calibration.load(calibration), Collection.load(collection))
        for title, calibration, collection in zip(
            job["controls"], others[::2], others[1::2], strict=True
        )
    ]
    write_text(outputs[0], loans_report(read_csv(readings), Collection.load(runs), controls))
