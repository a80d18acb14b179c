"""From a log to a model, its checks, its gains and a verdict."""

from dataclasses import dataclass

import numpy as np

from pricelearn.advice.checks.columns import ColumnChecks
from pricelearn.advice.checks.whole_log import check_advice, check_log
from pricelearn.advice.choice import Choice, choose
from pricelearn.advice.constraints import allowed_prices
from pricelearn.advice.gains import Gains, gains_over_logged
from pricelearn.advice.log import Log
from pricelearn.advice.log_reading import ReadLog
from pricelearn.advice.matching import UnsupportedError
from pricelearn.advice.model_selection import ModelSelection
from pricelearn.advice.pricer import Pricer
from pricelearn.advice.roles import Limits
from pricelearn.advice.tested_prices import TestedPrices
from pricelearn.advice.verdict import Assessment, Evidence, assess
from pricelearn.offers.findings import Finding, Kind
from pricelearn.policies.quoting import Terms

NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Analysis:
    log: Log
    selection: ModelSelection
    pricer: Pricer
    terms: Terms
    choice: Choice  # for the log's own customers, if they came now
    gains: Gains | None
    findings: list[Finding]
    assessment: Assessment


def analyse(read: ReadLog, limits: Limits) -> Analysis:
    log, columns, findings = read.log, read.columns, list(read.findings)
    terms = allowed_prices(limits, log.amounts, log.costs)
    selection = ModelSelection(log)
    tested = TestedPrices.of(log, selection.has_relative_cliff)
    choice = choose(selection.model(), log.customers_now, terms, tested)

    findings += check_log(log, columns.words)
    findings += ColumnChecks(log, columns.others, selection.errors).findings()
    findings += check_advice(log, selection, choice)
    gains, why_no_gain = None, None
    try:
        gains = gains_over_logged(log, selection, terms, tested)
    except UnsupportedError as error:
        why_no_gain = str(error)
    if gains and gains.margin.high < 0:
        message = (
            "on offers that the model had not seen, the advice earns less than the logged prices "
            "did. Add what the price-setter knew as a feature, or loosen any limits on the price"
        )
        findings.append(Finding(Kind.ADVICE_EARNS_LESS, message))

    raised = np.mean(choice.prices > 1.01 * log.customers_now.quoted.usual)
    raises_nearly_all = bool(raised > NEARLY_ALL and choice.limited.mean() > 0.5)
    assessment = assess(log, Evidence(findings, gains, why_no_gain, raises_nearly_all))
    pricer = Pricer(
        log.roles, limits, log.reader, log.quoted, tested, selection.model(), assessment.verdict
    )
    return Analysis(log, selection, pricer, terms, choice, gains, findings, assessment)
