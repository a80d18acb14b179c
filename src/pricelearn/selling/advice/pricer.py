"""All that it takes to price customers as people hold them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import warn
from pricelearn.selling.advice.caution import Caution
from pricelearn.selling.advice.choice import choose, rounded_prices
from pricelearn.selling.advice.verdict import Verdict
from pricelearn.selling.logs.customer_table import CustomerTable, Given, Overrides
from pricelearn.selling.logs.logged_prices import as_discounts
from pricelearn.selling.logs.sales.model import SalesModel, blocks
from pricelearn.selling.logs.schema import Schema
from pricelearn.selling.pricing.limits import Limits
from pricelearn.selling.pricing.quoted import QuotedPrices

NOT_ADVICE = "stop: do not use this price"


class Priced(NamedTuple):
    table: CustomerTable
    advice: pd.DataFrame
    usual: Array
    limits: Limits

    def joined(self, price_column: str = "price") -> pd.DataFrame:
        """The customers' own columns and then the advice, whose names stay as they are."""
        given, advice = self.table.given, self.advice.rename(columns={"price": price_column})
        names = [f"{name} (given)" if name in advice else name for name in given]
        return pd.concat([given.set_axis(names, axis=1), advice], axis=1) if names else advice


@dataclass(frozen=True)
class Pricer:
    schema: Schema
    quoted: QuotedPrices
    caution: Caution
    model: SalesModel
    verdict: Verdict

    def chances(self, table: CustomerTable, prices: Given) -> Array:
        offered = np.full(len(table.values), table.amount(prices, "prices", may_be_blank=False))
        customers, unseen = (table := table.with_cost(None)).customers(self.quoted)
        table.announce(unseen)
        has_reference = table.references > 0
        if outside := int(customers.quoted.excludes(offered)[has_reference].sum()):
            warn(
                f"{outside:,} of these prices lie outside the range that similar customers were "
                "quoted, so their chances are guesses"
            )
        return np.where(has_reference, self.model.chances(customers, offered), np.nan)

    def recommend(self, table: CustomerTable, overrides: Overrides) -> Priced:
        costs, given_limits = table.costs(overrides.cost), table.limits(overrides)
        table, limits = table.with_cost(costs), given_limits.loosened()
        # Block by block, so that a large table is never encoded whole.
        slices = blocks(max(len(table.values), 1))
        parts = [self._advice(table.take(rows), limits.take(rows)) for rows in slices]
        advice = pd.concat([advice for advice, _ in parts]).set_axis(table.given.index)
        unseen = table.announce(pd.concat([unseen for _, unseen in parts]))
        estimates = advice.columns[: advice.columns.get_loc("limited")]
        advice.loc[_without_price(table, np.isnan(costs), given_limits), estimates] = np.nan
        advice.loc[~(table.references > 0), ["lowest_quoted", "highest_quoted"]] = np.nan
        usual, is_stopped = advice.pop("usual").to_numpy(), self.verdict == Verdict.STOP
        advice = advice.assign(
            limited=advice["limited"] | (unseen != "") | is_stopped,
            unseen=unseen,
            verdict=NOT_ADVICE if is_stopped else str(self.verdict),
        )
        return Priced(table, advice, usual, limits)

    def _advice(self, table: CustomerTable, limits: Limits) -> tuple[pd.DataFrame, pd.DataFrame]:
        """And which of each row's features are unseen."""
        roles, (customers, unseen) = self.schema.roles, table.customers(self.quoted)
        chosen, limited = choose(self.model, customers, limits, self.caution)
        prices = chosen
        if roles.reference_price and limits.ladder is None:
            prices = np.clip(rounded_prices(chosen), limits.low, limits.high)
        columns, sales = {"price": prices}, self.model.sales(customers, prices)
        if roles.discount:
            # Before the price is rounded, which would turn 10% into 10.01%.
            columns["recommended_discount"] = as_discounts(chosen, customers.reference, roles)
        if roles.units:
            columns["sale_probability"] = self.model.chances(customers, prices)
            columns["expected_units"] = sales
        else:
            columns["sale_probability"] = sales
        columns |= {"expected_margin": (prices - limits.cost) * sales, "limited": limited}
        low, high, usual = customers.quoted
        columns |= {"lowest_quoted": low, "highest_quoted": high, "usual": usual}
        return pd.DataFrame(columns), unseen


def _without_price(table: CustomerTable, lacks_cost: Array, limits: Limits) -> Array:
    """Marks the rows that get no price, and warns of each cause."""
    unserved = limits.leave_no_price()
    causes = {
        "their cost is blank": np.broadcast_to(lacks_cost, len(unserved)),
        f"they have no {table.schema.roles.reference_price!r}": ~(table.references > 0),
    }
    if unserved.any():
        causes[limits.conflict(int(unserved.argmax()))] = unserved
    for cause, rows in causes.items():
        if rows.any():
            first = table.values.index[rows.argmax()]
            warn(f"{table.name}: {rows.sum():,} row(s) get no price, since {cause} (row {first})")
    return np.logical_or.reduce(list(causes.values()))
