"""Claims, how a verdict follows from an interval, and the report that lists them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.reporting.formats import markdown_table, markdown_text
from pricelearn.reporting.statistics import Estimate

HOLDS, FAILS, OPEN = "holds", "does not hold", "inconclusive"


class Claim(NamedTuple):
    claim: str
    measured: str
    criterion: str
    verdict: str


def judge(*estimates: Estimate, above: float = -np.inf, below: float = np.inf) -> str:
    """Holds if every interval lies between the limits, and fails if any lies wholly outside."""
    if any(e.high <= above or e.low >= below for e in estimates):
        return FAILS
    return HOLDS if all(above < e.low and e.high < below for e in estimates) else OPEN


@dataclass
class Section:
    title: str
    claims: list[Claim]
    notes: list[str] = field(default_factory=list)


@dataclass
class Report:
    title: str
    confidence: float
    sections: list[Section]

    def table(self) -> pd.DataFrame:
        rows = [(s.title, *claim) for s in self.sections for claim in s.claims]
        return pd.DataFrame(rows, columns=["setting", *Claim._fields])

    def markdown(self) -> str:
        parts = [
            f"# {self.title}",
            f"Brackets are {self.confidence:.0%} confidence intervals; comparisons of policies are "
            "paired by seed. A claim **holds** if its whole interval meets the criterion, "
            "**does not hold** if none of it does, and is otherwise **inconclusive**. "
            "Intervals are not adjusted for the number of claims.",
        ]
        for section in self.sections:
            parts.append(f"## {markdown_text(section.title)}")
            parts.append(markdown_table(pd.DataFrame(section.claims, columns=Claim._fields)))
            parts += map(markdown_text, section.notes)
        return "\n\n".join(parts) + "\n"


def verdict_summary(claims: pd.DataFrame) -> str:
    """One row per claim and one column per market, for the claims judged on several."""
    # A claim that rests on the stand-in says so; here its column does.
    claims = claims.assign(claim=claims["claim"].str.removesuffix(" (stand-in)"))
    shared = claims[claims.duplicated("claim", keep=False)]
    grid = shared.pivot(index="claim", columns="setting", values="verdict")
    ordered = grid.loc[shared["claim"].unique(), shared["setting"].unique()]
    return markdown_table(ordered.reset_index())
