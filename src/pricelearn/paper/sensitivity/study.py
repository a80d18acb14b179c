"""The study's report, table and forest plot."""

from collections import defaultdict
from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.drawing.chart import LookSettings
from pricelearn.drawing.figure_files import write_figure
from pricelearn.paper.sensitivity.chart import forest_chart
from pricelearn.paper.sensitivity.report import (
    Variant,
    printed_sensitivity,
    sensitivity_report,
    sensitivity_table,
)
from pricelearn.paper.sensitivity.variants import VariantLabel
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def write_sensitivity(
    runs: list[Path],
    page: Path,
    table: list[Path],
    figure: list[Path],
    variants: list[VariantLabel],
    confidence: float,
    look: LookSettings,
) -> None:
    by_market = defaultdict(list)
    for path, label in zip(runs, variants, strict=True):
        variant = Variant(label.title, Collection.load(path), confidence, label.featured)
        by_market[label.market].append(variant)
    markets = list(by_market.values())
    write_text(page, sensitivity_report(by_market).markdown())
    write_table(sensitivity_table(markets), table, printed_sensitivity(markets))
    write_figure(forest_chart(markets), look, figure)
