"""Write the tournament's report, tables and figures."""

from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.style import save_figure
from pricelearn.reporting.tournament.figures import leaderboard_figure, ranking_figure
from pricelearn.reporting.tournament.report import tournament_report
from pricelearn.reporting.tournament.standings import ablation_table, leaderboard
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    collections = [Collection.load(path) for path in inputs]
    if job["kind"] == "ablation":
        write_table(ablation_table(collections), outputs)
    elif job["kind"] == "market":
        save_figure(ranking_figure(collections[0]), outputs[:2])
        write_table(leaderboard(collections), outputs[2:])
    else:
        headline, *markets = collections
        write_text(outputs[0], tournament_report(markets, headline, job["confidence"]))
        save_figure(leaderboard_figure(markets), outputs[1:3])
        write_table(leaderboard(markets), outputs[3:])
