"""All that `pricelearn advise` reports: the analysis of a log, and prices for some customers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pricelearn.advice.analysis import Analysis, analyse
from pricelearn.advice.curve import Curve, margin_curve
from pricelearn.advice.gains import SinglePrice, best_single_price
from pricelearn.advice.price_test import PriceTest, design_test
from pricelearn.advice.pricer import Overrides, Priced
from pricelearn.advice.roles import Limits, Roles
from pricelearn.advice.segments import Segment, segments
from pricelearn.advice.verdict import Verdict
from pricelearn.offers.findings import Kind, reader_findings
from pricelearn.tabular.files import source_name
from pricelearn.tabular.settings import check_file


@dataclass(frozen=True)
class Request:
    path: str
    customers: str | None  # without them, every row of the log is priced
    roles: Roles
    limits: Limits
    reading: dict[str, Any]


@dataclass(frozen=True)
class Report:
    request: Request
    analysis: Analysis
    priced: Priced
    warnings: list[str]
    curve: Curve
    segments: list[Segment]
    single_price: SinglePrice | None
    test: PriceTest | None


def make_report(request: Request) -> Report:
    if request.customers:
        check_file(Path(request.customers).expanduser())
    analysis = analyse(request.path, request.roles, request.limits, request.reading)
    priced, about_customers = _price_customers(request, analysis)
    # The summary tells how many prices are at an edge.
    warnings = [f.message for f in analysis.findings if f.kind != Kind.PRICES_AT_EDGE]
    warnings += about_customers
    verdict, gains = analysis.assessment.verdict, analysis.gains
    single_price = None
    if gains and verdict != Verdict.STOP and _prices_differ(analysis):
        single_price = best_single_price(analysis.log, analysis.selection, analysis.terms, gains)
    return Report(
        request=request,
        analysis=analysis,
        priced=priced,
        warnings=list(dict.fromkeys(warnings)),
        curve=margin_curve(analysis),
        segments=segments(analysis),
        single_price=single_price,
        test=design_test(analysis, priced) if verdict == Verdict.TEST else None,
    )


def _prices_differ(analysis: Analysis) -> bool:
    shares = analysis.choice.prices / analysis.log.customers.reference
    return bool(shares.max() > 1.001 * shares.min())


def _price_customers(request: Request, analysis: Analysis) -> tuple[Priced, list[str]]:
    source, reading, prefix = request.path, request.reading, ""
    if request.customers:
        source, prefix = request.customers, "in the customers' file, "
        # The log's sheet and encoding say nothing of another file's.
        reading = {key: reading[key] for key in ("decimal", "date_order") if reading.get(key)}
    with reader_findings(source_name(source)) as findings:
        priced = analysis.pricer.recommend(source, Overrides(), reading)
    return priced, [prefix + finding.message for finding in findings]
