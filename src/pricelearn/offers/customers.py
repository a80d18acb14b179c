"""Reading later customers as the log was read: the same kinds, labels and order of dates."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.encoder import AnyFeature, Encoder, Feature
from pricelearn.offers.label_feature import LabelFeature
from pricelearn.offers.time_feature import TimeFeature
from pricelearn.tabular.dates import read_dates, read_times
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Table, Wanted, plain_name
from pricelearn.tabular.words import OUTCOMES


class CustomerTable(NamedTuple):
    X: Array
    labels: Array  # see `Encoder.label_codes`
    unseen: Array  # for each, the names of the features whose value is unlike any in the log
    amounts: dict[str, Array]  # those of the other columns asked for that the table has
    given: pd.DataFrame  # all of a file's columns, as text; of a DataFrame, only its index


@dataclass(frozen=True)
class CustomerReader:
    encoder: Encoder
    date_orders: dict[str, str | None]
    decimal: str | None
    met_decimal_comma: bool
    last_is_cost: bool  # the user did not list it as a feature, so a table may lack it

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        fields: dict[str, Any] = {**stored, "encoder": Encoder.restored(stored["encoder"])}
        return cls(**fields)

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    def read(self, source: Source, amounts: list[str], reading: dict[str, Any]) -> CustomerTable:
        """`amounts` names columns of numbers, such as a cost, which the table may lack."""
        settings = Reading.checked({"decimal": self.decimal, **reading}, "reading the customers")
        with self._open(source, amounts, settings) as table:
            numbers = NumberReader(table, settings.decimal, self.met_decimal_comma)
            given = source[[]] if isinstance(source, pd.DataFrame) else table.as_text()
            rows = self._rows(table, numbers, settings, len(given))
            X, unseen = self.encoder.encode(rows)
            for feature in self.encoder.features:
                if feature.kind == "truth" and feature.name in table.columns:
                    written = ~is_missing(table.columns[feature.name].cells).to_numpy()
                    unseen[feature.name] |= written & rows[feature.name].isna().to_numpy()
            present = [name for name in amounts if f" {name}" in table.columns]
            values = {name: numbers.read(f" {name}").to_numpy() for name in present}
        unseen_names = _announced(unseen, table, len(X), source_name(source))
        return CustomerTable(X, self.encoder.label_codes(rows), unseen_names, values, given)

    @contextmanager
    def _open(self, source: Source, amounts: list[str], settings: Reading) -> Iterator[Table]:
        features, is_frame = self.encoder.features, isinstance(source, pd.DataFrame)
        # The space keeps an amount apart from a feature of the same name.
        roles = {f" {name}": [name] for name in amounts}
        optional = [*roles, *(feature.name for feature in features if feature.kind == "time")]
        if self.last_is_cost:
            optional.append(features[-1].name)
        names = {feature.name: [feature.name] for feature in features} | roles
        wanted = Wanted(names, frozenset(optional), everything=not is_frame)
        with open_table(source, wanted, settings, may_be_empty=is_frame) as table:
            yield table

    def _rows(
        self, table: Table, numbers: NumberReader, settings: Reading, count: int
    ) -> pd.DataFrame:
        """The features, with the date brought to the present and a typical value for no cost."""
        rows = pd.DataFrame(index=range(count))
        for feature in self.encoder.features:
            if feature.name in table.columns:
                values = self._values(feature, table, numbers, settings).set_axis(rows.index)
            else:
                typical = feature.summary[1] if isinstance(feature, Feature) else np.nan
                values = pd.Series(typical, rows.index)
            if isinstance(feature, TimeFeature):
                values = feature.brought_forward(values)
            rows[feature.name] = values
        return rows

    def _values(
        self, feature: AnyFeature, table: Table, numbers: NumberReader, settings: Reading
    ) -> pd.Series:
        column = table.columns[feature.name]
        order = settings.date_order or self.date_orders.get(feature.name)
        if isinstance(feature, TimeFeature):
            if feature.is_calendar:
                return read_times(feature.name, numbers, order)
            return numbers.read(feature.name, ", as it was in the log")
        if isinstance(feature, LabelFeature) or feature.kind == "category":
            labels = {plain_name(label): label for label in feature.labels}
            known = {c: labels.get(plain_name(c), c) for c in column.cells.unique() if c}
            return column.cells.map(known).astype(object)
        if feature.kind == "truth":
            cells = column.cells.str.lower().str.replace(r"^([01])[.,]0+$", r"\1", regex=True)
            return cells.map(OUTCOMES).astype(float)
        if feature.kind == "number":
            return numbers.read(feature.name, ", as it was in the log")
        return read_dates(column, order)


def as_source(customers: Any) -> Source:
    """A path or a DataFrame as it is; a dictionary, a Series or a list of those as a DataFrame."""
    if isinstance(customers, pd.Series):
        return customers.to_frame().T
    if not isinstance(customers, dict | list):
        return customers
    is_one = isinstance(customers, dict) and not any(map(np.ndim, customers.values()))
    try:
        return pd.DataFrame([customers] if is_one else customers)
    except ValueError as error:
        raise InputError(f"the customers do not form a table: {error}") from None


def _announced(unseen: dict[str, Array], table: Table, rows: int, source: str) -> Array:
    names = np.full(rows, "", object)
    for name, marked in unseen.items():
        if marked.any():
            names[marked] = [f"{others}, {name}" if others else name for others in names[marked]]
            values = table.columns[name].cells[marked].unique()[:3]
            shown = ", ".join(repr(value[:40]) if value else "a blank" for value in values)
            warn(
                f"{source}: {marked.sum():,} customer(s) have a value of {name!r} that is unseen "
                f"in the log, such as {shown}, so their prices are guesses"
            )
    return names
