"""The adaptive policy, taking customers as a fit to a log takes them."""

import numpy as np
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.selling.adaptive.policy import AdaptivePolicy, PerRow
from pricelearn.selling.logs.customer_table import CustomerTable, Given, GivenCustomers
from pricelearn.selling.logs.schema import Schema, from_reader


class TablePolicy(AdaptivePolicy):
    def start_from(self, schema: Schema, X: Array, prices: Array, sold: Array) -> None:
        self._schema = schema
        self._update(X, prices, sold)

    def _contexts(self, X: ArrayLike | GivenCustomers) -> Array:
        return self._encoded(self._table(X, None).with_cost(None))

    def _customers(self, X: ArrayLike | GivenCustomers, cost: Given) -> tuple[Array, PerRow]:
        table = self._table(X, cost)
        if cost is None and (cost := self._schema.roles.cost) is None:
            return self._encoded(table), None
        costs = table.amount(cost, "cost", may_be_blank=False)
        return self._encoded(table.with_cost(costs)), costs

    def _table(self, X: ArrayLike | GivenCustomers, cost: Given) -> CustomerTable:
        if isinstance(X, np.ndarray):
            raise InputError("this policy takes tables with the log's columns, and not arrays")
        return CustomerTable.read(X, self._schema, [cost], {})

    def _encoded(self, table: CustomerTable) -> Array:
        X, unseen = table.encoded()
        table.announce(unseen)
        return X

    def _note_columns(self, X: ArrayLike | GivenCustomers) -> None:
        """The schema knows them."""

    def _state(self) -> State:
        return super()._state() | {"schema": self._schema.stored()}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        stored = state.get("schema") or from_reader(state["reader"], {"cost": state["cost"]}, {})
        self._schema = Schema.restored(stored)
