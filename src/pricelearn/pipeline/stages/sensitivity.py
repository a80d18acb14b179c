"""Write the sensitivity study's verdicts, table and forest plot."""

from collections import defaultdict
from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.paper.sensitivity.chart import forest_chart
from pricelearn.paper.sensitivity.report import Variant, sensitivity_report, sensitivity_table
from pricelearn.pipeline.stages.draw import write_figure
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    by_market = defaultdict(list)
    for path, row in zip(inputs, job["variants"], strict=True):
        variant = Variant(row["title"], Collection.load(path), job["confidence"], row["featured"])
        by_market[row["market"]].append(variant)
    markets = list(by_market.values())
    write_text(outputs[0], sensitivity_report(by_market).markdown())
    write_table(sensitivity_table(markets), outputs[1:4])
    write_figure(forest_chart(markets), job, outputs)
