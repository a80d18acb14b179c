"""From a log to a model, its checks, its gains and a verdict."""

from dataclasses import dataclass

import numpy as np

from pricelearn.selling.advice.caution import Caution
from pricelearn.selling.advice.choice import Choice, choose
from pricelearn.selling.advice.pricer import Pricer
from pricelearn.selling.advice.valuation.gains import Gains, gains_over_logged
from pricelearn.selling.advice.valuation.windows import UnsupportedError
from pricelearn.selling.advice.verdict import Assessment, assess
from pricelearn.selling.logs.checks.checklist import check_log
from pricelearn.selling.logs.customer_table import CustomerTable, Overrides
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.sales.selection import Selection, select_model
from pricelearn.selling.pricing.limits import Limits

NEARLY_ALL = 0.9
# The rows whose advised prices are summed up.
SAMPLE = slice(20_000)


@dataclass(frozen=True)
class Analysis:
    log: Log
    selection: Selection
    pricer: Pricer
    limits: Limits
    customers_now: Customers  # those of the SAMPLE, if they came at the log's end
    choice: Choice  # for those
    gains: Gains | None
    findings: list[Finding]
    assessment: Assessment


def analyse(log: Log) -> Analysis:
    table, places = CustomerTable.of_file(log), log.file.values.index.get_indexer(log.rows)
    given_limits = table.limits(Overrides()).take(places)
    limits, selection = given_limits.loosened(), select_model(log)
    caution = Caution.of(log, selection.model.has_relative_cliff)
    if log.roles.date:
        customers_now = table.take(places[SAMPLE]).customers(log.quoted)[0]
    else:
        customers_now = log.customers.take(SAMPLE)
    choice = choose(selection.model, customers_now, limits.take(SAMPLE), caution)
    gains, why_no_gain = None, None
    try:
        gains = gains_over_logged(selection, limits, caution)
    except UnsupportedError as error:
        why_no_gain = str(error)

    findings = check_log(log, selection.errors) + _check_advice(selection, given_limits, gains)
    raised = np.mean(choice.prices > 1.01 * customers_now.quoted.usual)
    raises_nearly_all = bool(raised > NEARLY_ALL and choice.limited.mean() > 0.5)
    assessment = assess(log.roles, findings, gains, why_no_gain, raises_nearly_all)
    pricer = Pricer(log.schema, log.quoted, caution, selection.model, assessment.verdict)
    return Analysis(
        log, selection, pricer, limits, customers_now, choice, gains, findings, assessment
    )


def _check_advice(selection: Selection, limits: Limits, gains: Gains | None) -> list[Finding]:
    findings, log = [], selection.log
    if (unserved := limits.leave_no_price()).mean() > 0.5:
        row = int(unserved.argmax())
        message = (
            f"the cost and limits leave {unserved.mean():.0%} of customers no price: in row "
            f"{log.rows[row]}, {limits.conflict(row)}"
        )
        findings.append(Finding(Severity.STOP, message))
    if selection.comparison.lead(selection.winner, "constant") <= 2 and not log.roles.units:
        message = (
            "no model predicts held-out outcomes clearly better than a constant, so the prices are "
            "little more than guesses"
        )
        findings.append(Finding(Severity.NOTE, message))
    if gains and gains.margin.high < 0:
        message = (
            "on offers that the model had not seen, the advice earns less than the logged prices "
            "did. Add what the price-setter knew as a feature, or loosen any limits on the price"
        )
        findings.append(Finding(Severity.STOP, message))
    return findings
