"""Write one table as CSV, Markdown and LaTeX."""

from pathlib import Path

from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.tables.experiments import calibration_table, regret_table
from pricelearn.paper.tables.table1 import LATEX_FORMULAS, rates_table
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    if job["kind"] == "rates":
        write_table(rates_table(job["features"], job["smoothness"]), outputs, LATEX_FORMULAS)
    elif job["kind"] == "regret":
        write_table(regret_table([Collection.load(path) for path in inputs]), outputs)
    else:
        write_table(calibration_table([Calibration.load(path) for path in inputs]), outputs)
