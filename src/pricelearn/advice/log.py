"""A log made ready for advice: blanks kept, odd prices left out, and its ranges known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, naming, warn
from pricelearn.offers.customers import CustomerReader
from pricelearn.offers.doubts import doubts
from pricelearn.offers.encoder import Encoder
from pricelearn.offers.logs import ACCEPTED, PRICE, feature_list, read_columns
from pricelearn.offers.misleading import copies, odd_prices, telling_features
from pricelearn.offers.quoted import TRIM, QuotedPrices, Range
from pricelearn.offers.usable import announce, usable_rows, warn_if_others_differ
from pricelearn.tabular.files import Source, source_name
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import plain_name

Cost = float | str | None
COST, PROPENSITY = " cost", " propensity"
FEWEST_ROWS, FEWEST_OF_EACH = 30, 5
# Prices form a ladder if so few of them, each quoted so often, make up this share of the rows.
MOST_RUNGS, FEWEST_PER_RUNG, ON_RUNGS = 60, 10, 0.98
# A gap between logged prices is wide if it spans this share of their range, in logarithms too.
WIDE_GAP = 0.12


@dataclass(frozen=True)
class Tried:
    rungs: Array
    gaps: Array  # the ends of each wide stretch of prices that next to nobody was quoted


@dataclass(frozen=True)
class Log:
    reader: CustomerReader
    features: pd.DataFrame  # as read, by their rows in the file
    X: Array
    prices: Array
    sold: Array
    cost: Cost
    costs: Array
    propensities: Array | None
    quoted: QuotedPrices
    left_out: dict[str, int]

    @cached_property
    def ranges(self) -> Range:
        return self.quoted.range(self.X)

    @cached_property
    def rungs(self) -> Array:
        """Empty unless the prices form a ladder."""
        values, counts = np.unique(self.prices, return_counts=True)
        common = counts >= FEWEST_PER_RUNG
        is_ladder = common.sum() <= MOST_RUNGS and counts[common].sum() >= ON_RUNGS * counts.sum()
        return values[common & is_ladder]

    @cached_property
    def tried(self) -> Tried:
        steps = np.quantile(self.prices, np.linspace(TRIM, 1 - TRIM, 193), method="nearest")
        wide = [np.diff(s) > WIDE_GAP * np.ptp(s) for s in (steps, np.log(steps))]
        return Tried(self.rungs, np.column_stack([steps[:-1], steps[1:]])[wide[0] & wide[1]])


def read_log(
    source: Source,
    price: str,
    accepted: str,
    features: Sequence[str] | None,
    cost: Cost,
    propensity: str | None,
    reading: dict[str, Any],
    trim: float = TRIM,
) -> Log:
    name, settings = source_name(source), Reading.checked(reading, "reading the log")
    others = _other_columns(cost, propensity, [price, accepted])
    read = read_columns(source, price, accepted, feature_list(features), settings, others)
    with naming(name):
        needed = read.amounts.rename(columns={PRICE: price, ACCEPTED: accepted, **others})
        rows, left_out = usable_rows(needed, read.amounts[PRICE])
        amounts, table = read.amounts.loc[rows], read.features.loc[rows]
        _check(amounts, accepted, others)
        # Prices often follow costs, and so may valuations. So a cost column is the last feature.
        added = COST in others and plain_name(cost) not in map(plain_name, table)
        table = table.assign(**{others[COST]: amounts[COST]}) if added else table
        encoder = Encoder.of(table)
    warn_if_others_differ(read.amounts[ACCEPTED], rows, name)
    X, prices = encoder.encode(table)[0], amounts[PRICE].to_numpy()
    costs = amounts[COST].to_numpy() if COST in others else np.full(len(X), float(cost or 0))
    quoted = QuotedPrices.of(X, prices, trim)
    if (odd := quoted.is_odd(X, prices)).any():
        warn(f"{name}: {odd_prices(amounts[PRICE][odd])}")
        left_out["odd price"] = int(odd.sum())
    if (copied := copies(X, prices, amounts[ACCEPTED].to_numpy()) & ~odd).any():
        left_out["exact copy of an earlier row"] = int(copied.sum())
    if not (kept := ~(odd | copied)).all():
        X, prices, costs, amounts, table = (v[kept] for v in (X, prices, costs, amounts, table))
        with naming(name):
            _check(amounts, accepted, others)
    announce(left_out, name)
    sold = amounts[ACCEPTED].to_numpy()
    for doubt in doubts(X, prices, sold, read.words) + telling_features(table, sold):
        warn(f"{name}: {doubt}")
    reader = CustomerReader(
        encoder, read.date_orders, settings.decimal, read.met_decimal_comma, added
    )
    propensities = amounts[PROPENSITY].to_numpy() if propensity else None
    return Log(reader, table, X, prices, sold, cost, costs, propensities, quoted, left_out)


def _other_columns(cost: Any, propensity: Any, taken: list[str]) -> dict[str, str]:
    if not (
        cost is None
        or isinstance(cost, str)
        or (isinstance(cost, Real) and 0 <= float(cost) < np.inf)
    ):
        raise InputError("cost must be the name of a column, or one number that is not negative")
    if not (propensity is None or isinstance(propensity, str)):
        raise InputError("propensity must be the name of a column")
    named = {COST: cost, PROPENSITY: propensity}
    others = {role: name for role, name in named.items() if isinstance(name, str)}
    names = [plain_name(name) for name in (*taken, *others.values())]
    if len(set(names)) < len(names):
        raise InputError("price, accepted, cost and propensity must name different columns")
    return others


def _check(amounts: pd.DataFrame, accepted: str, others: dict[str, str]) -> None:
    sales = int(amounts[ACCEPTED].sum())
    if len(amounts) < FEWEST_ROWS or min(sales, len(amounts) - sales) < FEWEST_OF_EACH:
        raise InputError(
            f"column {accepted!r} has {sales:,} sale(s) in {len(amounts):,} usable row(s); advice "
            f"needs {FEWEST_ROWS} rows, with {FEWEST_OF_EACH} sales and {FEWEST_OF_EACH} refusals"
        )
    for role, name in others.items():
        wrong = amounts[role] < 0 if role == COST else amounts[role] <= 0
        if wrong.any():
            fault = "negative" if role == COST else "not positive"
            raise InputError(f"column {name!r}, row {wrong.idxmax()}: the {role[1:]} is {fault}")
