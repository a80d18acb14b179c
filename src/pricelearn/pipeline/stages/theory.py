"""Write the verdicts, table and figures of the studies of rates."""

from itertools import groupby
from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.paper.theory.chart import rates_chart
from pricelearn.paper.theory.report import slopes_table, theory_report
from pricelearn.paper.theory.series import STUDIES, load_series
from pricelearn.pipeline.cache.records import seed_files
from pricelearn.pipeline.stages.draw import write_figure
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import read_seeds


def find_inputs(job: Job) -> list[Path]:
    return [path for folder in job["folders"] for path in seed_files(folder, job["seeds"])]


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    folders = groupby(inputs, lambda path: path.parent)
    series = load_series(m for _, paths in folders for m in read_seeds(paths, "measurement"))
    limits = job["confidence"], job["tolerance"]
    write_text(outputs[0], theory_report(series, *limits).markdown())
    write_table(slopes_table(series, *limits), outputs[1:4])
    for study in STUDIES:
        chart = rates_chart([s for s in series if s.study == study])
        write_figure(chart, job, outputs, f"theory_{study}")
