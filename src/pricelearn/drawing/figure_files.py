"""The files of a figure: its pictures, and the table from which it can be drawn again."""

from pathlib import Path

from pricelearn.drawing.chart import Chart, LookSettings
from pricelearn.drawing.chart_files import load_chart, save_chart
from pricelearn.drawing.layout import draw_figure
from pricelearn.drawing.saving import save_figure


def write_figure(chart: Chart, look: LookSettings, files: list[Path]) -> None:
    for table in (path for path in files if path.suffix == ".csv"):
        save_chart(chart, look, table)
        # From the rounded numbers, so that every format shows the same.
        chart, _ = load_chart(table)
    pictures = [path for path in files if path.suffix not in (".csv", ".json")]
    save_figure(draw_figure(chart, look), pictures)


def draw_again(chart: list[Path], picture: Path, panel: str) -> None:
    """A stored figure, or the panel with this letter, in the format of the picture's name."""
    table = next(path for path in chart if path.suffix == ".csv")
    save_figure(draw_figure(*load_chart(table), panel), [picture])
