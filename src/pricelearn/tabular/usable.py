"""Keeping the rows that can be used, and counting the rest by reason."""

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, warn

# Leaving rows out matters once it moves the log-odds of a sale by about this much.
LEAST_SHIFT = 0.05


class UsableRows:
    def __init__(self, index: pd.Index) -> None:
        self.index = index
        self.left_out: dict[str, int] = {}

    def leave_out(self, reason: str, rows: pd.Index) -> None:
        if len(rows) and (count := int((lost := self.index.isin(rows)).sum())):
            self.index = self.index[~lost]
            self.left_out[reason] = self.left_out.get(reason, 0) + count
        if self.index.empty:
            raise InputError(f"no row is usable ({_counts(self.left_out)})")

    def need(self, name: str | None, values: pd.Series) -> None:
        """`name` is the column's in the file."""
        self.leave_out(f"missing {name}", values.index[values.isna()])

    def need_positive_price(self, prices: pd.Series) -> None:
        self.leave_out("price not positive", prices.index[~(prices > 0)])

    def doubts(self, outcomes: pd.Series) -> list[str]:
        """Rows that are left out bias the rest if their known outcomes are unlike the others'."""
        inside, outside = outcomes[self.index], outcomes.drop(self.index).dropna()
        if outside.empty:
            return []
        error = outcomes.std() * np.sqrt(1 / len(inside) + 1 / len(outside))
        shift = abs(inside.mean() - outcomes.mean()) / max(outcomes.var(), 1e-9)
        if abs(inside.mean() - outside.mean()) <= 3 * error or shift <= LEAST_SHIFT:
            return []
        message = (
            f"the rows left out differ from the rest: {outside.mean():.1%} of those "
            f"{len(outside):,} were accepted, and {inside.mean():.1%} of the {len(inside):,} kept. "
            "What is fitted to the rest may not hold for all customers"
        )
        return [message]

    def announced(self, kept: pd.DataFrame, source: object) -> pd.DataFrame:
        """The table for a user, which tells in its `attrs` and in a warning what was left out."""
        kept = kept.reset_index(drop=True)
        kept.attrs["left_out"] = self.left_out
        if self.left_out:
            warn(f"{source}: {left_out_message(self.left_out)}")
        return kept

    def as_offers(self, table: pd.DataFrame, sold: pd.Series, source: object) -> pd.DataFrame:
        """The same, with the outcomes added. `sold` has every row's, under the file's name."""
        accepted = sold[self.index].astype("int64")
        if accepted.nunique() == 1:
            which = "accepted" if accepted.iloc[0] else "rejected"
            raise InputError(
                f"column {sold.name!r} has a single outcome: every usable offer was {which}"
            )
        for doubt in self.doubts(sold):
            warn(f"{source}: {doubt}")
        return self.announced(table.assign(accepted=accepted), source)


def left_out_message(left_out: dict[str, int]) -> str:
    return f"rows left out ({_counts(left_out)})"


def _counts(left_out: dict[str, int]) -> str:
    return "; ".join(f"{reason}: {count:,}" for reason, count in left_out.items())
