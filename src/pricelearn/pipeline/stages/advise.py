"""Write the page of advice on one log, and its table of prices."""

from pathlib import Path

from pricelearn.core.errors import warn
from pricelearn.pipeline.stages.stage import Job
from pricelearn.selling.advice.output import write_advice
from pricelearn.selling.advice.report import Request, make_report
from pricelearn.selling.advice.verdict import Verdict
from pricelearn.selling.logs.roles import LimitSettings, Roles


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    given, title, page = job["arguments"], job["title"], outputs[0]
    settings = {"roles": Roles(**given["roles"]), "limits": LimitSettings(**given["limits"])}
    report = make_report(Request(**given | settings))
    write_advice(report, page.parent, title, job["currency"])
    if report.analysis.assessment.verdict == Verdict.STOP:
        warn(f"do not use the advice on {title}: see {page}")
    elif report.warnings:
        warn(f"the advice on {title} has {len(report.warnings)} warning(s): see {page}")
