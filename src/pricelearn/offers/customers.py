"""Reading later customers as the log was read: the same kinds, labels and order of dates."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.encoder import Encoder, Feature
from pricelearn.tabular.dates import ambiguity, date_readings, settled
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Table, Wanted, plain_name
from pricelearn.tabular.words import OUTCOMES


class Customers(NamedTuple):
    X: Array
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
        features = [Feature(**feature) for feature in stored["encoder"]["features"]]
        fields: dict[str, Any] = {**stored, "encoder": Encoder(features)}
        return cls(**fields)

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    def read(self, source: Source, amounts: list[str], reading: dict[str, Any]) -> Customers:
        """`amounts` names columns of numbers, such as a cost, which the table may lack."""
        settings = Reading.checked({"decimal": self.decimal, **reading}, "reading the customers")
        features, is_frame = self.encoder.features, isinstance(source, pd.DataFrame)
        roles = {f" {name}": [name] for name in amounts}
        optional = frozenset([*roles, *(f.name for f in features[-1:] if self.last_is_cost)])
        wanted = Wanted({f.name: [f.name] for f in features} | roles, optional, not is_frame)
        with open_table(source, wanted, settings, may_be_empty=is_frame) as table:
            numbers = NumberReader(table, settings.decimal, self.met_decimal_comma)
            given = source[[]] if isinstance(source, pd.DataFrame) else _as_text(table)
            present = [feature for feature in features if feature.name in table.columns]
            values = {f.name: self._values(f, table, numbers, settings) for f in present}
            rows = pd.DataFrame(values) if values else given.copy()
            if len(present) < len(features):
                rows[features[-1].name] = features[-1].summary[1]
            X, unseen = self.encoder.encode(rows)
            for feature in present:
                if feature.kind == "truth":
                    written = ~is_missing(table.columns[feature.name].cells)
                    unseen[feature.name] |= (written & rows[feature.name].isna()).to_numpy()
            found = {r[1:]: numbers.read(r).to_numpy() for r in roles if r in table.columns}
        return Customers(X, _announced(unseen, table, len(X), source_name(source)), found, given)

    def _values(
        self, feature: Feature, table: Table, numbers: NumberReader, settings: Reading
    ) -> pd.Series:
        column = table.columns[feature.name]
        if feature.kind == "category":
            labels = {plain_name(label): label for label in feature.labels}
            known = {c: labels.get(plain_name(c), c) for c in column.cells.unique() if c}
            return column.cells.map(known).astype(object)
        if feature.kind == "truth":
            cells = column.cells.str.lower().str.replace(r"^([01])[.,]0+$", r"\1", regex=True)
            return cells.map(OUTCOMES).astype(float)
        if feature.kind == "number":
            return numbers.read(feature.name, ", as it was in the log")
        order = settings.date_order or self.date_orders.get(feature.name)
        if (dates := settled(date_readings(column), order)) is None:
            raise ambiguity(column)
        return dates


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


def _as_text(table: Table) -> pd.DataFrame:
    # A column that has two roles is one column of the file.
    columns = {
        role if role.startswith("\t") else column.name: column.cells.rename(column.name)
        for role, column in table.columns.items()
    }
    return pd.concat(columns.values(), axis=1).reset_index(drop=True)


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
