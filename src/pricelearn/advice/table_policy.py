"""The adaptive policy, taking customers as a fit to a log takes them."""

from typing import Any

import numpy as np

from pricelearn.advice.per_row import per_row
from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.customers import CustomerReader, as_source
from pricelearn.policies.adaptive import AdaptivePolicy


class TablePolicy(AdaptivePolicy):
    def start_from(
        self, reader: CustomerReader, cost: float | str | None, X: Array, prices: Array, sold: Array
    ) -> None:
        self._reader, self._cost = reader, cost
        self._update(X, prices, sold)

    def _contexts(self, X: Any) -> Array:
        if isinstance(X, np.ndarray):
            raise InputError("this policy takes tables with the log's columns, and not arrays")
        names = [self._cost] if isinstance(self._cost, str) else []
        read = self._reader.read(as_source(X), names, {})
        if self._reader.last_is_cost and not read.amounts:
            warn(f"the customers have no column {self._cost!r}, so demand is for a typical cost")
        return read.X

    def _customers(self, X: Any, cost: Any) -> tuple[Array, Any]:
        cost = self._cost if cost is None else cost
        if not isinstance(cost, str):
            return super()._customers(X, cost)
        read = self._reader.read(as_source(X), [cost], {})
        return read.X, per_row(cost, "cost", read)

    def _note_columns(self, X: Any) -> None:
        """The reader knows them."""

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"reader": self._reader.stored(), "cost": self._cost}

    def _restore(self, state: dict[str, Any]) -> None:
        super()._restore(state)
        self._reader, self._cost = CustomerReader.restored(state["reader"]), state["cost"]
