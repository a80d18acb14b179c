"""An experiment's figure and table, as files."""

from pathlib import Path

from pricelearn.comparison.experiments.chart import experiment_chart
from pricelearn.comparison.experiments.table import experiment_table, printed_table, table_caption
from pricelearn.core.storage import write_text
from pricelearn.drawing.chart import LookSettings
from pricelearn.drawing.figure_files import write_figure
from pricelearn.reporting.formats import printed_markdown, write_table
from pricelearn.simulation.sweeps import load_points


def write_experiment(runs: Path, table: list[Path], figure: list[Path], look: LookSettings) -> None:
    points = load_points(runs)
    printed = printed_table(points)
    [markdown] = [path for path in table if path.suffix == ".md"]
    write_text(markdown, f"{table_caption(points[0].runs)}\n\n{printed_markdown(printed)}\n")
    write_table(experiment_table(points), set(table) - {markdown}, printed)
    write_figure(experiment_chart(points), look, figure)
