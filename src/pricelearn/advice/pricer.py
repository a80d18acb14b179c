"""All that it takes to price customers as people hold them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pricelearn.advice.choice import DIGITS, choose
from pricelearn.advice.constraints import allowed_prices
from pricelearn.advice.customers import Customers
from pricelearn.advice.logged_prices import as_discounts
from pricelearn.advice.per_row import per_row
from pricelearn.advice.roles import Limits, Roles
from pricelearn.advice.sales_model import SalesModel
from pricelearn.advice.tested_prices import TestedPrices
from pricelearn.advice.verdict import Verdict
from pricelearn.core.arrays import Array, significant
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.customers import CustomerReader, CustomerTable
from pricelearn.offers.quoted import QuotedPrices
from pricelearn.policies.quoting import Terms
from pricelearn.tabular.dialect import Dialect
from pricelearn.tabular.files import Source

Amount = ArrayLike | str | None
NOT_ADVICE = "stop: do not use this price"


class Overrides(NamedTuple):
    """What a call may change about the fit's cost and limits."""

    cost: Amount = None
    price_floor: Amount = None
    price_cap: Amount = None
    price_ladder: Sequence[float] | None = None


class Priced(NamedTuple):
    given: pd.DataFrame  # the customers' own columns
    advice: pd.DataFrame
    customers: Customers
    terms: Terms
    dialect: Dialect

    def joined(self, price_column: str = "price") -> pd.DataFrame:
        """The customers' own columns and then the advice, whose names stay as they are."""
        advice = self.advice.rename(columns={"price": price_column})
        names = [f"{name} (given)" if name in advice else name for name in self.given]
        return pd.concat([self.given.set_axis(names, axis=1), advice], axis=1) if names else advice


@dataclass(frozen=True)
class Pricer:
    roles: Roles
    limits: Limits
    reader: CustomerReader
    quoted: QuotedPrices
    tested: TestedPrices
    model: SalesModel
    verdict: Verdict

    def chances(self, source: Source, prices: Amount, reading: dict[str, Any]) -> Array:
        table = self.read(source, [prices], reading)
        offered = per_row(prices, "prices", table)
        if self._lacks_cost(table):
            warn(f"the customers have no column {self.roles.cost!r}, so a typical cost is assumed")
        customers, has_reference = self._customers(table)
        if outside := int(customers.quoted.excludes(offered)[has_reference].sum()):
            warn(
                f"{outside:,} of these prices lie outside the range that similar customers were "
                "quoted, so their chances are guesses"
            )
        return np.where(has_reference, self.model.chances(customers, offered), np.nan)

    def read(self, source: Source, amounts: list[Amount], reading: dict[str, Any]) -> CustomerTable:
        """With the fit's own amounts, and those of `amounts` that name a column."""
        amounts = [self.roles.cost, self.roles.reference_price, *self.limits.columns, *amounts]
        names = dict.fromkeys(name for name in amounts if isinstance(name, str))
        return self.reader.read(source, list(names), reading)

    def recommend(self, table: CustomerTable, overrides: Overrides) -> Priced:
        cost = self.roles.cost if overrides.cost is None else overrides.cost
        costs = per_row(0 if cost is None else cost, "cost", table, blank=np.nan)
        if self._lacks_cost(table):
            table.X[:, -1] = np.where(np.isnan(costs), table.X[:, -1], costs)
        customers, has_reference = self._customers(table)
        terms = self._terms(table, np.nan_to_num(costs), overrides)
        prices, limited = choose(self.model, customers, terms, self.tested)
        if self.roles.reference_price and terms.ladder is None:
            prices = np.clip(rounded_prices(prices), terms.low, terms.high)
        estimates = self._estimates(customers, prices, costs)
        causes = {
            "their cost is blank or above every allowed price": terms.cost != costs,
            f"they have no {self.roles.reference_price!r}": ~has_reference,
        }
        for cause, rows in causes.items():
            if rows.any():
                warn(f"{table.name}: {rows.sum():,} row(s) get no price, since {cause}")
                estimates.loc[rows] = np.nan
        is_stopped = self.verdict == Verdict.STOP
        advice = estimates.assign(
            limited=limited | (table.unseen != "") | is_stopped,
            lowest_quoted=np.where(has_reference, customers.quoted.low, np.nan),
            highest_quoted=np.where(has_reference, customers.quoted.high, np.nan),
            unseen=table.unseen,
            verdict=NOT_ADVICE if is_stopped else str(self.verdict),
        )
        return Priced(
            table.given, advice.set_axis(table.given.index), customers, terms, table.dialect
        )

    def _estimates(self, customers: Customers, prices: Array, costs: Array) -> pd.DataFrame:
        sales = self.model.sales(customers, prices)
        columns = {"price": prices}
        if self.roles.discount:
            columns["recommended_discount"] = as_discounts(prices, customers.reference, self.roles)
        if self.roles.units:
            columns["sale_probability"] = self.model.chances(customers, prices)
            columns["expected_units"] = sales
        else:
            columns["sale_probability"] = sales
        return pd.DataFrame(columns | {"expected_margin": (prices - costs) * sales})

    def _terms(self, table: CustomerTable, costs: Array, overrides: Overrides) -> Terms:
        limits, (_, floor, cap, ladder) = self.limits, overrides
        for name in limits.columns:
            if name not in table.amounts:
                raise InputError(f"{table.name}: no column {name!r} to limit the prices")
        if ladder is not None:
            limits = Limits.checked(dict(limits) | {"price_ladder": ladder}, "recommend")
        floors = 0.0 if floor is None else per_row(floor, "price_floor", table, blank=0)
        caps = np.inf if cap is None else per_row(cap, "price_cap", table, blank=np.inf)
        return allowed_prices(limits, table.amounts, costs, floors, caps)

    def _customers(self, table: CustomerTable) -> tuple[Customers, Array]:
        """And which of them have the reference price that they need."""
        reference = table.amounts.get(self.roles.reference_price or "", np.ones(len(table.X)))
        has_reference = reference > 0
        reference = np.where(has_reference, reference, 1)
        return Customers.of_features(table.X, table.labels, reference, self.quoted), has_reference

    def _lacks_cost(self, table: CustomerTable) -> bool:
        return self.reader.last_is_cost and self.roles.cost not in table.amounts


def rounded_prices(prices: Array) -> Array:
    """To cents, or to four digits if that is finer."""
    return np.where(prices < 10, significant(prices, DIGITS), prices.round(2))
