"""Whether to act on the advice, to test it first, or to stop."""

from enum import StrEnum
from typing import NamedTuple

from pricelearn.selling.advice.valuation.gains import Gains
from pricelearn.selling.logs.findings import Finding, Severity, first_of
from pricelearn.selling.logs.roles import Roles


class Verdict(StrEnum):
    ACT = "act"
    TEST = "test"
    STOP = "stop"


class Assessment(NamedTuple):
    verdict: Verdict
    reason: str
    # Shares of the logged margin. None under `stop`, or where the log cannot tell.
    gain: float | None = None
    gain_low: float | None = None
    gain_high: float | None = None


def assess(
    roles: Roles,
    findings: list[Finding],
    gains: Gains | None,
    why_no_gain: str | None,
    raises_nearly_all: bool,
) -> Assessment:
    if cause := first_of(findings, Severity.STOP):
        return Assessment(Verdict.STOP, sentence(cause))
    verdict = Verdict.TEST
    if doubt := first_of(findings, Severity.DOUBT):
        reason = f"The log cannot show a gain as it stands: {doubt}."
    elif raises_nearly_all and not roles.is_randomised:
        reason = (
            "The advice is to raise nearly every price. Any log looks like that if keen customers "
            "were quoted more, so trust it only if the prices were set at random; if they were, "
            "add --randomised."
        )
    elif gains is None:
        reason = f"The log cannot show what the advice would earn: {why_no_gain}."
    elif not gains.is_shown:
        reason = "The log has too little evidence of a gain, and the advised prices may earn less."
    elif not roles.is_randomised:
        reason = (
            "The gain below holds only if the prices were set at random, and you have not said "
            "that they were. If they were, add --randomised."
        )
    else:
        verdict = Verdict.ACT
        reason = (
            "You said that the prices were set at random, and nothing in the log contradicts that. "
            f"Judged on offers that the model had not seen, the advice earns more {roles.goal}. "
            "No check sees everything, so keep a random tenth of your customers at the usual "
            "prices, and compare."
        )
    return Assessment(verdict, reason, *((gains and gains.relative_margin) or ()))


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."
