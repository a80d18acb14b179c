"""Keeping the rows that can be used, and counting the rest by reason."""

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.offers.findings import Finding, Kind

# Leaving rows out matters once it moves the log-odds of a sale by about this much.
LEAST_SHIFT = 0.05


def usable_rows(needed: pd.DataFrame, prices: pd.Series) -> tuple[pd.Index, dict[str, int]]:
    """`needed` holds every value that a row must have, under its name in the file."""
    left_out = {}
    kept = pd.Series(True, needed.index)
    reasons = {f"missing {name}": column.isna() for name, column in needed.items()}
    for reason, rows in (reasons | {"price not positive": ~(prices > 0)}).items():
        if count := int((rows & kept).sum()):
            left_out[reason] = count
            kept &= ~rows
    if not kept.any():
        raise InputError(f"no row is usable ({_counts(left_out)})")
    return needed.index[kept], left_out


def warn_if_others_differ(outcomes: pd.Series, kept: pd.Index, source: object) -> None:
    for finding in selection_doubts(outcomes, kept):
        warn(f"{source}: {finding.message}")


def selection_doubts(outcomes: pd.Series, kept: pd.Index) -> list[Finding]:
    """Rows that are left out bias the rest if their known outcomes are unlike the others'."""
    inside, outside = outcomes[kept], outcomes.drop(kept).dropna()
    if outside.empty:
        return []
    error = outcomes.std() * np.sqrt(1 / len(inside) + 1 / len(outside))
    shift = abs(inside.mean() - outcomes.mean()) / max(outcomes.var(), 1e-9)
    if abs(inside.mean() - outside.mean()) > 3 * error and shift > LEAST_SHIFT:
        message = (
            f"the rows left out differ from the rest: {outside.mean():.1%} of those "
            f"{len(outside):,} were accepted, and {inside.mean():.1%} of the {len(inside):,} kept. "
            "What is fitted to the rest may not hold for all customers"
        )
        return [Finding(Kind.KEPT_ROWS_DIFFER, message)]
    return []


def finish(
    offers: pd.DataFrame, outcome: str, left_out: dict[str, int], source: object
) -> pd.DataFrame:
    """Check the outcomes, and record and announce what was left out."""
    if offers["accepted"].nunique() == 1:
        which = "accepted" if offers["accepted"].iloc[0] else "rejected"
        raise InputError(f"column {outcome!r} has a single outcome: every usable offer was {which}")
    return announced(offers.astype({"accepted": "int64"}), left_out, source)


def announced(kept: pd.DataFrame, left_out: dict[str, int], source: object) -> pd.DataFrame:
    kept = kept.reset_index(drop=True)
    kept.attrs["left_out"] = left_out
    if left_out:
        warn(f"{source}: {left_out_message(left_out)}")
    return kept


def left_out_message(left_out: dict[str, int]) -> str:
    return f"rows left out ({_counts(left_out)})"


def _counts(left_out: dict[str, int]) -> str:
    return "; ".join(f"{reason}: {count:,}" for reason, count in left_out.items())
