"""What reading or checking a log found."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import NamedTuple

from pricelearn.core.errors import collected


class Severity(Enum):
    NOTE = auto()
    DOUBT = auto()  # the log cannot show a gain as it stands
    STOP = auto()  # whatever is fitted to the log is likely to mislead


class Finding(NamedTuple):
    severity: Severity
    message: str  # for the user, without a capital or a full stop


def first_of(findings: list[Finding], severity: Severity) -> str | None:
    return next((finding.message for finding in findings if finding.severity == severity), None)


def flag(name: str, column: object) -> str:
    """As it can be pasted into a shell."""
    return f"--{name} {shlex.quote(str(column))}"


@contextmanager
def reader_findings(source: str) -> Iterator[list[Finding]]:
    """When the block ends, the list holds what the table reader warned of in it."""
    findings: list[Finding] = []
    messages: list[str] = []
    with collected(messages):
        yield findings
    findings += [Finding(Severity.NOTE, text.removeprefix(f"{source}: ")) for text in messages]
