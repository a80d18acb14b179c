"""Whether to act on the advice, to test it first, or to stop."""

from enum import StrEnum
from typing import NamedTuple

from pricelearn.advice.gains import Gains
from pricelearn.advice.log import Log
from pricelearn.offers.findings import Finding, Kind


class Verdict(StrEnum):
    ACT = "act"
    TEST = "test"
    STOP = "stop"


# In both lists, a likelier root cause comes first.
STOPPING = [
    Kind.LOOKS_LIKE_DISCOUNTS,
    Kind.COST_NOT_COVERED,
    Kind.FEATURE_FOLLOWS_SALE,
    Kind.FEATURE_FOLLOWS_PRICE,
    Kind.CONFOUNDER,
    Kind.UNNAMED_QUANTITY,
    Kind.PRICES_TOO_UNLIKE,
    Kind.SALES_RISE_WITH_PRICE,
    Kind.ADVICE_EARNS_LESS,
]
CASTING_DOUBT = [
    Kind.PRICES_HARDLY_VARY,
    Kind.PRICES_FOLLOW_FEATURES,
    Kind.POSSIBLE_CONFOUNDER,
    Kind.PRICES_SUSPICIOUSLY_UNLIKE,
    Kind.KEPT_ROWS_DIFFER,
    Kind.DATE_IS_A_FEATURE,
]


class Assessment(NamedTuple):
    verdict: Verdict
    reason: str
    # Shares of the logged margin. None under `stop`, or where the log cannot tell.
    gain: float | None = None
    gain_low: float | None = None
    gain_high: float | None = None


class Evidence(NamedTuple):
    findings: list[Finding]
    gains: Gains | None
    why_no_gain: str | None
    raises_nearly_all: bool


def assess(log: Log, evidence: Evidence) -> Assessment:
    if cause := _first_of(STOPPING, evidence.findings):
        return Assessment(Verdict.STOP, sentence(cause.message))
    shares = (evidence.gains and evidence.gains.relative_margin) or ()
    if reason := _reason_to_test(log, evidence):
        return Assessment(Verdict.TEST, reason, *shares)
    reason = (
        "You said that the prices were set at random, and nothing in the log contradicts that. "
        f"Judged on offers that the model had not seen, the advice earns more {log.roles.goal}."
    )
    return Assessment(Verdict.ACT, reason, *shares)


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def _first_of(kinds: list[Kind], findings: list[Finding]) -> Finding | None:
    return next((finding for kind in kinds for finding in findings if finding.kind == kind), None)


def _reason_to_test(log: Log, evidence: Evidence) -> str | None:
    if doubt := _first_of(CASTING_DOUBT, evidence.findings):
        return f"The log cannot show a gain as it stands: {doubt.message}."
    if not log.roles.is_randomised and evidence.raises_nearly_all:
        return (
            "The advice is to raise nearly every price. Any log looks like that if keen customers "
            "were quoted more, so trust it only if the prices were set at random; if they were, "
            "add --randomised."
        )
    if evidence.gains is None:
        return f"The log cannot show what the advice would earn: {evidence.why_no_gain}."
    if not evidence.gains.is_shown:
        return "The log has too little evidence of a gain, and the advised prices may earn less."
    if not log.roles.is_randomised:
        return (
            "The gain below holds only if the prices were set at random, and you have not said "
            "that they were. If they were, add --randomised."
        )
    return None
