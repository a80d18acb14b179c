"""Draw a figure, or one panel of it, from its stored table."""

from pathlib import Path

from pricelearn.drawing.chart import Chart
from pricelearn.drawing.chart_files import load_chart, save_chart
from pricelearn.drawing.layout import draw_figure
from pricelearn.drawing.saving import save_figure
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    chart, look = load_chart(inputs[0])
    save_figure(draw_figure(chart, look, job["panel"]), outputs)


def write_figure(chart: Chart, job: Job, outputs: list[Path], name: str = "") -> list[Path]:
    """Write the files of a figure, and return the other `outputs`. `name` picks among several."""
    picture = next(p for p in outputs if p.suffix == ".png" and name in ("", p.stem))
    table = picture.with_suffix(".csv")
    # The rules of released folders ask for no table.
    if table in outputs:
        save_chart(chart, job["figures"], table)
        chart, _ = load_chart(table)
    save_figure(draw_figure(chart, job["figures"]), [picture.with_suffix(".pdf"), picture])
    return [path for path in outputs if path.with_suffix(".png") != picture]
