"""All that `pricelearn advise` reports: the analysis of a log, and prices for some customers."""

from dataclasses import dataclass
from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.selling.advice.analysis import Analysis, analyse
from pricelearn.selling.advice.curve import Curve, margin_curve
from pricelearn.selling.advice.price_test.design import PriceTest, design_test
from pricelearn.selling.advice.pricer import Priced
from pricelearn.selling.advice.single_price import SinglePrice, best_single_price
from pricelearn.selling.advice.verdict import Verdict
from pricelearn.selling.logs.customer_table import CustomerTable, Overrides
from pricelearn.selling.logs.findings import reader_findings
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.tabular.files import source_name
from pricelearn.tabular.settings import FILE_SETTINGS, check_file


@dataclass(frozen=True)
class Request:
    path: str
    customers: str | None  # without them, every row of the log is priced
    roles: Roles
    limits: LimitSettings
    reading: dict[str, object]
    customers_reading: dict[str, object]


@dataclass(frozen=True)
class Report:
    request: Request
    analysis: Analysis
    priced: Priced
    warnings: list[str]
    curve: Curve
    single_price: SinglePrice | None
    test: PriceTest | None


def make_report(request: Request) -> Report:
    if request.customers:
        check_file(Path(request.customers).expanduser())
    analysis = analyse(read_log(request.path, request.roles, request.limits, request.reading))
    with reader_findings(source_name(request.customers or request.path)) as about_table:
        priced = analysis.pricer.recommend(_customers(request, analysis.log), Overrides())
    prefix = "in the customers' file, " if request.customers else ""
    warnings = [finding.message for finding in analysis.findings]
    warnings += [prefix + finding.message for finding in about_table]
    curve = margin_curve(analysis)
    is_tested = analysis.assessment.verdict == Verdict.TEST
    return Report(
        request=request,
        analysis=analysis,
        priced=priced,
        warnings=list(dict.fromkeys(warnings)),
        curve=curve,
        single_price=_single_price(analysis, curve),
        test=design_test(analysis, priced) if is_tested else None,
    )


def _customers(request: Request, log: Log) -> CustomerTable:
    """The log's settings serve where they can be meant for the customers' file."""
    if not request.customers:
        return CustomerTable.of_file(log).with_text(log.file.table)
    # A sheet that is named for a log which is no workbook can only be the customers'.
    inherited = ["date_order"] if log.file.table.is_workbook else ["date_order", "sheet"]
    reading = {key: request.reading.get(key) for key in inherited} | request.customers_reading
    try:
        return CustomerTable.read(request.customers, log.schema, [], reading)
    except InputError as error:
        for key in FILE_SETTINGS:
            if f"`{key}`" in str(error):
                flag = f"--customers-{key.replace('_', '-')}"
                raise InputError(f"{error}; for the customers' file, that is {flag}") from None
        raise


def _single_price(analysis: Analysis, curve: Curve) -> SinglePrice | None:
    shares = analysis.choice.prices / analysis.customers_now.reference
    is_single = shares.max() <= 1.001 * shares.min()
    if is_single or not analysis.gains or analysis.assessment.verdict == Verdict.STOP:
        return None
    single = best_single_price(analysis, analysis.gains)
    return None if single is None or curve.rules_out(single.price) else single
