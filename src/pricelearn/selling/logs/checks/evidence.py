"""What the checks look at: a sample of the log, with every column of its file."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.selling.logs.checks.quotes import Quotes
from pricelearn.selling.logs.checks.undoing import Change, change_in
from pricelearn.selling.logs.column_names import QUANTITY, mentions
from pricelearn.selling.logs.guessing import rough_values
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.spellings import spelling_goes_with_price
from pricelearn.selling.logs.time_feature import is_date
from pricelearn.tabular.table import Column

SAMPLE_ROWS = 30_000
# Prices are spread evenly if no quantile strays from a line by more than this share of their range,
# besides what chance would add.
EVEN = 0.05
MOST_DESIGNED_RUNGS = 12


@dataclass(frozen=True)
class Evidence:
    log: Log
    errors: Array

    @cached_property
    def sample(self) -> Array:
        return np.flatnonzero(self.log.is_within_reach)[:SAMPLE_ROWS]

    @cached_property
    def quotes(self) -> Quotes:
        log, mean_sales = self.log, self.log.sales.mean()
        rows = log.rows.to_numpy(), log.customers.X, log.groups
        prices = log.prices, log.shares, log.offsets
        outcomes = log.offers, log.sold, log.sales / mean_sales, self.errors / mean_sales
        return Quotes(*rows, *prices, *outcomes).take(self.sample)

    @cached_property
    def looks_designed(self) -> bool:
        """A test draws from a ladder or evenly from a range. Other prices have humps and tails."""
        log = self.log
        if log.roles.propensity or 0 < len(log.rungs) <= MOST_DESIGNED_RUNGS:
            return True
        low, high, _ = log.customers.quoted.take(self.sample)
        ends = np.array([low, self.quotes.prices, high])
        return min(_stray(*ends), _stray(*np.log(ends))) <= EVEN + len(low) ** -0.5

    @cached_property
    def features(self) -> dict[str, pd.Series]:
        table = self.log.file.values.loc[self.quotes.file_rows, self.log.schema.features]
        return dict(table.reset_index(drop=True).items())

    @property
    def plain_features(self) -> list[pd.Series]:
        """Those that have no other role."""
        roles = self.log.roles
        have_roles = roles.date, roles.cost, roles.reference_price
        return [column for name, column in self.features.items() if name not in have_roles]

    @cached_property
    def others(self) -> list[pd.Series]:
        """The unnamed columns, and those whose role tells the model nothing."""
        table, schema = self.log.file.table, self.log.schema
        names = {schema.roles.customer_id, *schema.limits.columns} - set(schema.features)
        columns = table.others + [column for name, column in table.columns.items() if name in names]
        return list(map(self._roughly_read, columns))

    @cached_property
    def known_before(self) -> list[pd.Series]:
        """The others, less any that follow from the outcome, as a revenue or a status does."""
        return [column for column in self.others if not self._follows_from_outcome(column)]

    @cached_property
    def changes(self) -> list[tuple[pd.Series, Change | None]]:
        """Each column that was known before, with the change to the price that it is, if any."""
        return [(column, change_in(column, self.quotes)) for column in self.known_before]

    @cached_property
    def numbers(self) -> list[pd.Series]:
        return [
            column for column in [*self.features.values(), *self.others] if column.dtype == float
        ]

    def _roughly_read(self, column: Column) -> pd.Series:
        quotes, rows = self.quotes, pd.Index(self.quotes.file_rows)
        values = rough_values(column, rows)
        if is_date(values) or mentions(column.name, QUANTITY):
            return values
        cells = column.cells[rows].reset_index(drop=True)
        if spelling_goes_with_price(cells, values, quotes.shares, quotes.sold):
            return cells.replace("", np.nan).astype("category").rename(column.name)
        return values

    def _follows_from_outcome(self, column: pd.Series) -> bool:
        if self.log.roles.offers:
            return _restates_counts(column, self.quotes, self.log)
        return _tells_the_outcome(column, self.quotes)


def _stray(low: Array, prices: Array, high: Array) -> float:
    """How far the prices are from being spread evenly over each customer's range."""
    levels = np.linspace(0.02, 0.98, 49)
    places = np.quantile((prices - low) / (high - low + 1e-12), levels)
    return float(np.abs(places - np.linspace(0, 1, len(levels))).max())


def _tells_the_outcome(column: pd.Series, quotes: Quotes) -> bool:
    codes = pd.factorize(column, use_na_sentinel=False)[0]
    sides = [codes[quotes.sold > 0], codes[quotes.sold == 0]]
    if not all(map(len, sides)):
        return False
    shares = np.array([np.bincount(s, minlength=codes.max() + 1) / len(s) for s in sides])
    return bool(np.minimum(*shares).sum() < 0.25 and shares.max() > 0.5)


def _restates_counts(column: pd.Series, quotes: Quotes, log: Log) -> bool:
    """Whether it is the refusals, the rate of sales, a revenue or a margin, in any unit."""
    if column.dtype != float or column.nunique() < 2:
        return False
    counts = log.file.quotes.loc[quotes.file_rows].reset_index(drop=True)
    unit_margins = quotes.prices - log.file.values.get(log.roles.cost, pd.Series(0.0)).mean()
    totals = [counts["sold"], counts["offers"] - counts["sold"], counts["units"] * quotes.prices]
    totals.append(counts["units"] * unit_margins)
    restatements = pd.concat([*totals, *(total / counts["offers"] for total in totals)], axis=1)
    with np.errstate(all="ignore"):
        return bool(restatements.corrwith(column).abs().max() > 0.995)
