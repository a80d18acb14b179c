"""A model of demand fitted to a log, which prices customers as people hold them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pricelearn.advice.choice import Limits, choose
from pricelearn.advice.log import Cost, Tried
from pricelearn.advice.models import MODELS, Model, chances_at
from pricelearn.advice.per_row import per_row
from pricelearn.advice.table_policy import TablePolicy
from pricelearn.core.arrays import Array
from pricelearn.core.errors import warn
from pricelearn.core.record import flatten, unflatten
from pricelearn.core.storage import PathLike, write_archive
from pricelearn.offers.customers import CustomerReader, Customers, as_source
from pricelearn.offers.quoted import QuotedPrices
from pricelearn.tabular.files import Source, source_name

Amount = ArrayLike | str | None


@dataclass(frozen=True, repr=False)
class DemandFit:
    """What `fit_demand` returns. Customers are a path, a DataFrame, or a dictionary of columns.

    Attributes
    ----------
    warnings : list of str
        The reasons to distrust the advice. Read them first.
    model : str
        The model that was chosen: "logistic", "splines", "demand" or "trees".
    log_loss : dict
        The held-out log-loss of each model, and of a constant.
    """

    warnings: list[str]
    model: str
    log_loss: dict[str, float]
    _fitted: Model
    _reader: CustomerReader
    _quoted: QuotedPrices
    _tried: Tried
    _cost: Cost
    _limits: Limits
    # The features, price and outcome of as many rows as a policy keeps.
    _history: Array

    def __repr__(self) -> str:
        return f"<DemandFit: model {self.model!r}, {len(self.warnings)} warning(s)>"

    def sale_probability(self, customers: Any, prices: Amount, **reading: Any) -> Array:
        """The chance of a sale to each of the `customers`.

        `prices` is one price, one for each customer, or the name of a column. `reading` holds
        settings for a file. A `DataWarning` tells of prices that similar customers were not quoted.
        """
        source = as_source(customers)
        read = self._read(source, [prices], reading)
        offered = per_row(prices, "prices", read, source)
        if self._lacks_cost(read):
            warn(f"the customers have no column {self._cost!r}, so a typical cost is assumed")
        if outside := int(self._quoted.range(read.X).excludes(offered).sum()):
            warn(
                f"{outside:,} of these prices lie outside the range that similar customers were "
                "quoted, so their chances are guesses"
            )
        return chances_at(self._fitted, read.X, offered)

    def recommend(
        self,
        customers: Any,
        *,
        cost: Amount = None,
        price_floor: Amount = None,
        price_cap: Amount = None,
        price_ladder: Sequence[float] | None = None,
        **reading: Any,
    ) -> pd.DataFrame:
        """The price with the best expected margin, among those that similar customers were quoted.

        Parameters
        ----------
        customers : path, DataFrame or dict
            They need the features, and the cost if that is a column. Other columns are ignored.
        cost : float, array or name of a column, optional
            It replaces the fit's cost. No price is below it; a row whose cost is blank, or above
            every allowed price, gets no price.
        price_floor, price_cap : float, array or name of a column, optional
            They narrow the fit's limits.
        price_ladder : sequence of float, optional
            It replaces the fit's ladder.
        **reading
            Settings for a file, as for `read_offers`.

        Returns
        -------
        DataFrame
            `price`, its `sale_probability` and `expected_margin`; the `lowest_quoted` and
            `highest_quoted` price of similar customers; `unseen`, which names the features whose
            value is unlike any in the log; and `limited`, which is true where there is such a
            feature or the evidence stops the price. It has a DataFrame's index, or begins with a
            file's own columns as text.
        """
        given, advice = self._advice(customers, cost, price_floor, price_cap, price_ladder, reading)
        return joined(given, advice)

    def policy(self, *, price_max: float | None = None, seed: int | None = None) -> TablePolicy:
        """An adaptive policy that starts from the log, and takes the same tables as `recommend`.

        It has the fit's cost and limits. `price_max` is by default the cap, or else the highest
        price of the ladder or the log. `seed` is for its random prices.
        """
        X, prices, sold = self._history[:, :-2], *self._history[:, -2:].T
        limits = self._limits
        if price_max is None:
            price_max = max(limits.price_ladder or [limits.price_cap or float(prices.max())])
        settings = limits.model_dump(exclude_none=True)
        policy = TablePolicy(X.shape[1], price_max, seed, **settings)
        policy.start_from(self._reader, self._cost, X, prices, sold)
        return policy

    def save(self, path: PathLike) -> None:
        """Write a file for `pricelearn.load`, without pickle. `path` will hold rows of the log."""
        state = flatten(self._fitted, "fitted") | flatten(self._quoted, "quoted")
        state |= flatten(self._tried, "tried") | {"history": self._history}
        arrays = {key: value for key, value in state.items() if isinstance(value, np.ndarray)}
        header = {
            "warnings": self.warnings,
            "model": self.model,
            "log_loss": self.log_loss,
            "reader": self._reader.stored(),
            "cost": self._cost,
            "limits": self._limits.model_dump(),
            "state": {key: value for key, value in state.items() if key not in arrays},
        }
        write_archive(path, "demand fit", header, arrays)

    @classmethod
    def _restored(cls, header: dict[str, Any], arrays: dict[str, Array]) -> Self:
        state = header["state"] | arrays
        return cls(
            header["warnings"],
            header["model"],
            header["log_loss"],
            unflatten(MODELS[header["model"]], state, "fitted"),
            CustomerReader.restored(header["reader"]),
            unflatten(QuotedPrices, state, "quoted"),
            unflatten(Tried, state, "tried"),
            header["cost"],
            Limits(**header["limits"]),
            state["history"],
        )

    def _advice(
        self, customers: Any, cost: Amount, floor: Amount, cap: Amount, ladder: Any, reading: Any
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        source, limits = as_source(customers), self._limits
        cost = self._cost if cost is None else cost
        read = self._read(source, [cost, floor, cap], reading)
        if ladder is not None:
            limits = Limits.checked(dict(limits) | {"price_ladder": ladder}, "recommend")
        costs = per_row(0 if cost is None else cost, "cost", read, source, blank=np.nan)
        floors = per_row(0 if floor is None else floor, "price_floor", read, source, blank=0)
        caps = None if cap is None else per_row(cap, "price_cap", read, source, blank=np.inf)
        if self._lacks_cost(read):
            read.X[:, -1] = np.where(np.isnan(costs), read.X[:, -1], costs)
        quoted, terms = self._quoted.range(read.X), limits.terms(np.nan_to_num(costs), floors, caps)
        unpriced = terms.cost != costs
        prices, chances, edges = choose(self._fitted, read.X, quoted, terms, self._tried)
        if unpriced.any():
            warn(
                f"{source_name(source)}: {unpriced.sum():,} row(s) get no price, since their cost "
                "is blank or above every allowed price"
            )
            prices[unpriced] = chances[unpriced] = np.nan
        advice = {
            "price": prices,
            "sale_probability": chances,
            "expected_margin": (prices - costs) * chances,
            "limited": (edges != 0) | (read.unseen != ""),
            "lowest_quoted": quoted.low,
            "highest_quoted": quoted.high,
            "unseen": read.unseen,
        }
        return read.given, pd.DataFrame(advice, read.given.index)

    def _lacks_cost(self, read: Customers) -> bool:
        return self._reader.last_is_cost and self._cost not in read.amounts

    def _read(self, source: Source, amounts: list[Amount], reading: dict[str, Any]) -> Customers:
        names = [name for name in [self._cost, *amounts] if isinstance(name, str)]
        return self._reader.read(source, list(dict.fromkeys(names)), reading)


def joined(given: pd.DataFrame, advice: pd.DataFrame) -> pd.DataFrame:
    """The customers' own columns and then the advice, whose names stay as they are."""
    names = [f"{name} (given)" if name in advice else name for name in given]
    return pd.concat([given.set_axis(names, axis=1), advice], axis=1) if names else advice
