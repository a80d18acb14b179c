"""All that `pricelearn advise` reports: the analysis of a log, and prices for some customers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pricelearn.advice.analysis import Analysis, analyse
from pricelearn.advice.curve import Curve, margin_curve
from pricelearn.advice.gains import SinglePrice, best_single_price
from pricelearn.advice.log_reading import ReadLog, read_log
from pricelearn.advice.price_test import PriceTest, design_test
from pricelearn.advice.pricer import Overrides, Priced, Pricer
from pricelearn.advice.roles import Limits, Roles
from pricelearn.advice.segments import Segment, segments
from pricelearn.advice.verdict import Verdict
from pricelearn.core.errors import InputError
from pricelearn.offers.customers import CustomerTable, CustomerValues
from pricelearn.offers.findings import Kind, reader_findings
from pricelearn.tabular.dialect import dialect_of, echoed
from pricelearn.tabular.files import source_name
from pricelearn.tabular.settings import FILE_SETTINGS, check_file


@dataclass(frozen=True)
class Request:
    path: str
    customers: str | None  # without them, every row of the log is priced
    roles: Roles
    limits: Limits
    reading: dict[str, Any]
    customers_reading: dict[str, Any]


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
    read = read_log(request.path, request.roles, request.limits, request.reading)
    source = source_name(request.customers or request.path)
    analysis = analyse(read, request.limits)
    with reader_findings(source) as about_table:
        if request.customers:
            table = _read_customers(request.customers, request, read, analysis.pricer)
        else:
            table = _logs_own_rows(read, source)
        priced = analysis.pricer.recommend(table, Overrides())
    prefix = "in the customers' file, " if request.customers else ""
    # The summary tells how many prices are at an edge.
    warnings = [f.message for f in analysis.findings if f.kind != Kind.PRICES_AT_EDGE]
    warnings += [prefix + finding.message for finding in about_table]
    verdict, gains = analysis.assessment.verdict, analysis.gains
    single_price = None
    if gains and verdict != Verdict.STOP and _prices_differ(analysis):
        single_price = best_single_price(
            analysis.log, analysis.selection, analysis.terms, analysis.pricer.tested, gains
        )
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


def _logs_own_rows(read: ReadLog, source: str) -> CustomerTable:
    reader, table = read.log.reader, read.columns.table
    mark = reader.decimal or ("," if reader.met_decimal_comma else None)
    dialect = dialect_of(table, mark, likely_comma=False)
    amounts = {name: values.to_numpy() for name, values in read.columns.amounts.items()}
    given = echoed(table, dialect, source)
    return reader.encode(CustomerValues(source, read.every_row, amounts, given, dialect))


def _read_customers(path: str, request: Request, read: ReadLog, pricer: Pricer) -> CustomerTable:
    """The log's settings serve where they can be meant for this file."""
    inherited = ["date_order"] if read.columns.table.is_workbook else ["date_order", "sheet"]
    reading = {key: request.reading.get(key) for key in inherited} | request.customers_reading
    try:
        return pricer.read(path, [], {key: value for key, value in reading.items() if value})
    except InputError as error:
        for key in FILE_SETTINGS:
            if f"`{key}`" in str(error):
                flag = f"--customers-{key.replace('_', '-')}"
                raise InputError(f"{error}; for the customers' file, that is {flag}") from None
        raise
