"""What a check found in a log."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import NamedTuple

from pricelearn.core.errors import collected


class Kind(Enum):
    READING = auto()  # rows were left out, or something about the file had to be guessed
    KEPT_ROWS_DIFFER = auto()
    LOOKS_LIKE_DISCOUNTS = auto()
    COST_NOT_COVERED = auto()
    PRICES_HARDLY_VARY = auto()
    PRICES_FOLLOW_FEATURES = auto()
    PRICES_TOO_UNLIKE = auto()  # as if unlike things were sold under one description
    PRICES_SUSPICIOUSLY_UNLIKE = auto()
    SALES_RISE_WITH_PRICE = auto()
    SALES_DO_NOT_FALL = auto()
    FEATURE_FOLLOWS_SALE = auto()
    FEATURE_FOLLOWS_PRICE = auto()
    DATE_IS_A_FEATURE = auto()
    CONFOUNDER = auto()  # an unnamed column moves both the price and the sales
    POSSIBLE_CONFOUNDER = auto()
    UNNAMED_QUANTITY = auto()
    UNNAMED_TREND = auto()
    NO_BETTER_THAN_CONSTANT = auto()
    PRICES_AT_EDGE = auto()
    ADVICE_EARNS_LESS = auto()


class Finding(NamedTuple):
    kind: Kind
    message: str  # for the user, without a capital or a full stop
    column: str | None = None


@contextmanager
def reader_findings(source: str) -> Iterator[list[Finding]]:
    """When the block ends, the list holds what the table reader warned of in it."""
    findings: list[Finding] = []
    messages: list[str] = []
    with collected(messages):
        yield findings
    findings += [Finding(Kind.READING, text.removeprefix(f"{source}: ")) for text in messages]
