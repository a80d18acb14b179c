"""Draw one figure from one collection or calibration."""

from pathlib import Path

from pricelearn.markets.calibrated import Calibration
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.paper.noise_figure import noise_figure
from pricelearn.reporting.paper.regret_figures import average_regret_figure, regret_figure
from pricelearn.reporting.style import save_figure
from pricelearn.reporting.tournament.figures import curves_figure, ranking_figure
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    if job["kind"] == "noise":
        figure = noise_figure(Calibration.load(inputs[0]))
    elif job["kind"] == "regret":
        figure = regret_figure(Collection.load(inputs[0]), job["reference_period"])
    elif job["kind"] == "field":
        runs = Collection.load(inputs[0])
        # The rules of the first release draw the tournament's markets here too.
        is_crowded = runs.name.startswith("tournament/")
        figure = ranking_figure(runs) if is_crowded else curves_figure(runs)
    else:
        figure = average_regret_figure(Collection.load(inputs[0]))
    save_figure(figure, outputs)
