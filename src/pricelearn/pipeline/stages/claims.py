"""Judge the paper's empirical claims."""

from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.markets.calibrated import Calibration
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.paper.claims import claims_report
from pricelearn.simulation.runs import Collection
from pricelearn.tabular.spreadsheet import read_csv


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    runs = {p.stem: Collection.load(p) for p in inputs if p.parent.name == "collections"}
    calibrations = {p.stem: Calibration.load(p) for p in inputs if p.parent.name == "calibrations"}
    readings = next((read_csv(p) for p in inputs if p.name == "readings.csv"), None)
    report = claims_report(runs, calibrations, job["claims"], job["reference_period"], readings)
    write_text(outputs[0], report.markdown())
    write_table(report.table(), outputs[1:])
