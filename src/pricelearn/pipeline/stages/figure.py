"""Draw one figure from one collection or calibration, or from each reading of the loans."""

from pathlib import Path

from pricelearn.comparison.tournament.charts import curves_chart, ranking_chart
from pricelearn.core.storage import read_archive
from pricelearn.drawing.chart import Chart
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.figures.noise import noise_chart
from pricelearn.paper.figures.regret import average_regret_chart, regret_chart
from pricelearn.paper.loans_study.chart import readings_chart
from pricelearn.pipeline.stages.draw import write_figure
from pricelearn.pipeline.stages.stage import Job
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    collections = [path for path in inputs if path.parent.name == "collections"]
    calibrations = [path for path in inputs if path.parent.name == "calibrations"]
    if len(calibrations) > 1:
        headers = (read_archive(path, "calibration", header_only=True)[0] for path in calibrations)
        charts = [_chart(job, path) for path in collections or calibrations]
        chart = readings_chart(charts, [header["report"]["settings"] for header in headers])
    else:
        chart = _chart(job, inputs[0])
    write_figure(chart, job, outputs)


def _chart(job: Job, source: Path) -> Chart:
    if job["kind"] == "noise":
        return noise_chart(Calibration.load(source))
    runs = Collection.load(source)
    if job["kind"] == "regret":
        return regret_chart(runs, job["reference_period"])
    if job["kind"] == "average_regret":
        return average_regret_chart(runs)
    # The rules of the first release draw the tournament's markets here too.
    return ranking_chart(runs) if runs.name.startswith("tournament/") else curves_chart(runs)
