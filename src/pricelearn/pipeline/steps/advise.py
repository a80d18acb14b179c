"""Write the advice on one log of the config."""

from pathlib import Path

from pricelearn.core.errors import warn
from pricelearn.selling.advice.output import write_advice
from pricelearn.selling.advice.report import Request, make_report
from pricelearn.selling.advice.verdict import Verdict


def advise(
    advice: list[Path], request: Request, title: str, currency: str, checksums: list[str]
) -> None:
    """The `checksums`, of the files that it reads, serve only the cache."""
    page = next(path for path in advice if path.suffix == ".html")
    report = make_report(request)
    write_advice(report, page.parent, title, currency)
    if report.analysis.assessment.verdict == Verdict.STOP:
        warn(f"do not use the advice on {title}: see {page}")
    elif report.warnings:
        warn(f"the advice on {title} has {len(report.warnings)} warning(s): see {page}")
