"""The figure of several policies. The first release draws the tournament's markets with it too."""

from pathlib import Path

from pricelearn.comparison.tournament.charts import curves_chart, ranking_chart
from pricelearn.drawing.chart import LookSettings
from pricelearn.drawing.figure_files import write_figure
from pricelearn.simulation.runs import Collection


def draw_field(runs: Path, figure: list[Path], look: LookSettings) -> None:
    field = Collection.load(runs)
    chart = ranking_chart(field) if field.name.startswith("tournament/") else curves_chart(field)
    write_figure(chart, look, figure)
