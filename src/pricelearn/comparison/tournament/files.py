"""The tournament's report, tables and figures, as files."""

from pathlib import Path

from pricelearn.comparison.tournament.charts import curves_chart, leaderboard_chart, ranking_chart
from pricelearn.comparison.tournament.printed import (
    printed_ablation,
    printed_leaderboard,
    printed_ranking,
)
from pricelearn.comparison.tournament.report import tournament_report
from pricelearn.comparison.tournament.standings import ablation_table, leaderboard
from pricelearn.core.storage import write_text
from pricelearn.drawing.chart import LookSettings
from pricelearn.drawing.figure_files import write_figure
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def write_leaderboard(
    headline: Path | None,
    runs: list[Path],
    page: Path,
    table: list[Path],
    figure: list[Path],
    confidence: float,
    look: LookSettings,
) -> None:
    markets = [Collection.load(path) for path in runs]
    on_papers_market = Collection.load(headline) if headline else None
    write_text(page, tournament_report(markets, on_papers_market, confidence))
    write_table(leaderboard(markets), table, printed_leaderboard(markets))
    write_figure(leaderboard_chart(markets), look, figure)


def write_ranking(runs: Path, table: list[Path], figure: list[Path], look: LookSettings) -> None:
    market = Collection.load(runs)
    write_table(leaderboard([market]), table, printed_ranking(market))
    write_figure(ranking_chart(market), look, figure)


def draw_curves(runs: Path, figure: list[Path], look: LookSettings) -> None:
    write_figure(curves_chart(Collection.load(runs)), look, figure)


def write_ablation(runs: list[Path], table: list[Path]) -> None:
    markets = [Collection.load(path) for path in runs]
    write_table(ablation_table(markets), table, printed_ablation(markets))
