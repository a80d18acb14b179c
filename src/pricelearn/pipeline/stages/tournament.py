"""Write the tournament's report, tables and figures."""

from pathlib import Path

from pricelearn.comparison.tournament.charts import leaderboard_chart, ranking_chart
from pricelearn.comparison.tournament.report import tournament_report
from pricelearn.comparison.tournament.standings import ablation_table, leaderboard
from pricelearn.core.storage import write_text
from pricelearn.pipeline.stages.draw import write_figure
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    collections = [Collection.load(path) for path in inputs]
    if job["kind"] == "ablation":
        write_table(ablation_table(collections), outputs)
    elif job["kind"] == "market":
        tables = write_figure(ranking_chart(collections[0]), job, outputs)
        write_table(leaderboard(collections), tables)
    else:
        headline, *markets = collections
        page, *tables = write_figure(leaderboard_chart(markets), job, outputs)
        write_text(page, tournament_report(markets, headline, job["confidence"]))
        write_table(leaderboard(markets), tables)
