"""The expected sales at any price: the chance of a sale, times the size of the order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.candidates import MODELS, DemandModel
from pricelearn.selling.demand.logistic import Logistic, SplineLogistic
from pricelearn.selling.demand.structural import Structural
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.sales.label_effects import cross_fitted_effects, shrunk_effects
from pricelearn.selling.logs.sales.order_size import OrderSize

BLOCK = 5000


@dataclass(frozen=True)
class SalesModel:
    """Its methods take a price, or a rising row of prices, for each customer."""

    acceptance: DemandModel
    # Whether it sees a price as a share of the customer's usual one, or else of the reference.
    is_relative: bool
    label_effects: Array
    order_size: OrderSize | None

    @property
    def has_relative_cliff(self) -> bool:
        curve = self.acceptance
        return self.is_relative and isinstance(curve, SplineLogistic) and curve.has_cliff

    def chances(self, customers: Customers, prices: Array) -> Array:
        return _in_blocks(self._chances, customers, prices)

    def sales(self, customers: Customers, prices: Array) -> Array:
        """The expected number of units sold per offer."""
        chances = self.chances(customers, prices)
        if self.order_size is None:
            return chances
        return chances * _in_blocks(self.order_size.units, customers, prices)

    def _chances(self, customers: Customers, prices: Array) -> Array:
        X, unit = _inputs(customers, self.is_relative)
        X = np.hstack([X, self.label_effects[customers.labels]])
        return self.acceptance.chances(X, prices / unit[:, None])


class TrainingSet:
    """Some rows of a log, and the parts of a model that all the candidates share."""

    def __init__(self, log: Log, rows: Array, is_relative: bool) -> None:
        self._log, self._rows, self._is_relative = log, rows, is_relative
        self._customers = log.customers.take(rows)
        self._X, unit = _inputs(self._customers, is_relative)
        self._prices = log.prices[rows] / unit
        sold = log.sold[rows]
        self._has_both_outcomes = bool(sold.max() > 0 and sold.min() < 1)
        self._label_effects = np.zeros(log.schema.encoder.label_count)
        if len(self._label_effects) and self._has_both_outcomes:
            self._add_label_effects()

    def fit(self, name: str, earlier: SalesModel | None = None) -> SalesModel:
        """The slowest model starts from an `earlier` one, fitted to part of these rows."""
        acceptance: DemandModel
        if earlier and isinstance(earlier.acceptance, Structural):
            sold = self._log.sold[self._rows]
            acceptance = Structural.starting_from(earlier.acceptance, self._X, self._prices, sold)
        else:
            acceptance = self._fit(MODELS[name if self._has_both_outcomes else "constant"])
        return SalesModel(acceptance, self._is_relative, self._label_effects, self._order_size)

    def _fit(self, model: type[DemandModel]) -> DemandModel:
        sold, offers = self._log.sold[self._rows], self._log.offers[self._rows]
        if not self._log.roles.offers:
            return model.of(self._X, self._prices, sold)
        # A row of many offers counts as its sales and its refusals.
        counts = np.concatenate([offers * sold, offers * (1 - sold)])
        outcomes = np.repeat([1.0, 0.0], len(sold))
        rows, used = np.tile(np.arange(len(sold)), 2), counts > 0
        return model.of(self._X[rows[used]], self._prices[rows[used]], outcomes[used], counts[used])

    def _add_label_effects(self) -> None:
        sold, offers = self._log.sold[self._rows], self._log.offers[self._rows]
        chances = self._fit(Logistic).chances(self._X, self._prices[:, None])[:, 0]
        residuals, information = offers * (sold - chances), offers * chances * (1 - chances)
        evidence = self._customers.labels, residuals, information, len(self._label_effects)
        self._label_effects = shrunk_effects(*evidence)
        self._X = np.hstack([self._X, cross_fitted_effects(*evidence)])

    @cached_property
    def _order_size(self) -> OrderSize | None:
        log = self._log
        buyers = self._rows[log.sold[self._rows] > 0]
        if not log.roles.units or not len(buyers):
            return None
        sizes, orders = log.sales[buyers] / log.sold[buyers], (log.offers * log.sold)[buyers]
        return OrderSize.of(
            log.customers.take(buyers), log.prices[buyers], sizes, orders, len(self._label_effects)
        )


def blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, count, BLOCK))


def _in_blocks(
    predict: Callable[[Customers, Array], Array], customers: Customers, prices: Array
) -> Array:
    table = prices[:, None] if prices.ndim == 1 else prices
    predicted = np.empty(table.shape)
    for rows in blocks(len(table)):
        predicted[rows] = predict(customers.take(rows), table[rows])
    return predicted.reshape(prices.shape)


def _inputs(customers: Customers, is_relative: bool) -> tuple[Array, Array]:
    """The features, and the unit of price."""
    if not is_relative:
        return customers.X, customers.reference
    # With the usual price as a feature, a model can still learn that the amount is what matters.
    return customers.with_usual_price(), customers.quoted.usual
