"""Judge the paper's empirical claims."""

from pathlib import Path

from pricelearn.core.spreadsheet import read_csv
from pricelearn.core.storage import write_text
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.claims.empirical import claims_report
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    runs = {p.stem: Collection.load(p) for p in inputs if p.parent.name == "collections"}
    calibrations = {p.stem: Calibration.load(p) for p in inputs if p.parent.name == "calibrations"}
    readings = next((read_csv(p) for p in inputs if p.name == "readings.csv"), None)
    report = claims_report(runs, calibrations, job["claims"], job["reference_period"], readings)
    write_text(outputs[0], report.markdown())
    write_table(report.table(), outputs[1:])
