"""Write the report, table and figure on what decides the ranking in Section 4.2."""

from pathlib import Path

from pricelearn.core.storage import write_text
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.loans_study.cases import Case, linear_share
from pricelearn.paper.loans_study.chart import leads_chart
from pricelearn.paper.loans_study.ranking import study_report, study_table
from pricelearn.pipeline.stages.draw import write_figure
from pricelearn.pipeline.stages.stage import Job
from pricelearn.reporting.formats import write_table
from pricelearn.simulation.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    cases = []
    for kind, fit, collection in zip(job["kinds"], inputs[::2], inputs[1::2], strict=True):
        calibration, runs = Calibration.load(fit), Collection.load(collection)
        share = linear_share(calibration)
        cases.append(Case(kind, calibration.report, share, runs, job["confidence"]))
    page, *tables = write_figure(leads_chart(cases, job["title"]), job, outputs)
    write_text(page, study_report(cases, job["title"]))
    write_table(study_table(cases), tables)
