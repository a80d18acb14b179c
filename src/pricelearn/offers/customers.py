"""Reading later customers as the log was read: the same kinds, labels and order of dates."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.encoder import NO_TRUTH, AnyFeature, Encoder, Feature
from pricelearn.offers.label_feature import LabelFeature
from pricelearn.offers.meanings import Meaning
from pricelearn.offers.time_feature import TimeFeature
from pricelearn.tabular.dates import read_dates, read_times
from pricelearn.tabular.dialect import Dialect, dialect_of, echoed
from pricelearn.tabular.durations import as_seconds
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.frames import as_pandas
from pricelearn.tabular.numbers import NumberReader, is_missing
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Table, Wanted, cell_text, plain_name
from pricelearn.tabular.words import OUTCOMES


class CustomerValues(NamedTuple):
    name: str  # of their file
    features: pd.DataFrame  # the date and an added cost may be lacking
    amounts: dict[str, Array]  # those of the other columns asked for that the table has
    given: pd.DataFrame  # all of a file's columns, as text; of a DataFrame, only its index
    dialect: Dialect


class CustomerTable(NamedTuple):
    name: str
    X: Array
    labels: Array  # see `Encoder.label_codes`
    unseen: Array  # for each, the names of the features whose value is unlike any in the log
    amounts: dict[str, Array]
    given: pd.DataFrame
    dialect: Dialect


@dataclass(frozen=True)
class CustomerReader:
    encoder: Encoder
    date_orders: dict[str, str | None]
    decimal: str | None
    met_decimal_comma: bool
    last_is_cost: bool  # the user did not list it as a feature, so a table may lack it
    encoding: str | None = None
    meanings: dict[str, Meaning] = field(default_factory=dict)

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Self:
        meanings = {name: Meaning(**own) for name, own in stored.get("meanings", {}).items()}
        parts: dict[str, Any] = {
            "encoder": Encoder.restored(stored["encoder"]),
            "meanings": meanings,
        }
        return cls(**stored | parts)

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    def read(self, source: Source, amounts: list[str], reading: dict[str, Any]) -> CustomerTable:
        """`amounts` names columns of numbers, such as a cost, which the table may lack."""
        settings = Reading.checked(reading, "reading the customers")
        name, is_frame = source_name(source), isinstance(source, pd.DataFrame)
        wanted = self._wanted(amounts, everything=not is_frame)
        with open_table(
            source, wanted, settings, may_be_empty=is_frame, likely_encoding=self.encoding
        ) as table:
            decimal = settings.decimal or self._inherited_decimal(table)
            dialect = dialect_of(table, decimal, self.met_decimal_comma)
            given = source[[]] if isinstance(source, pd.DataFrame) else echoed(table, dialect, name)
            numbers = NumberReader(table, decimal, self.met_decimal_comma)
            features = pd.DataFrame(index=range(len(given)))
            for feature in self.encoder.features:
                if feature.name in table.columns:
                    values = self._values(feature, table, numbers, settings)
                    features[feature.name] = values.set_axis(features.index)
            present = [amount for amount in amounts if f" {amount}" in table.columns]
            read = {a: self._numbers(f" {a}", a, table, numbers).to_numpy() for a in present}
        return self.encode(CustomerValues(name, features, read, given, dialect))

    def encode(self, values: CustomerValues) -> CustomerTable:
        """The date is brought to the present, and a lacking cost is a typical one."""
        rows = values.features.reset_index(drop=True)
        for feature in self.encoder.features:
            if feature.name not in rows:
                rows[feature.name] = feature.summary[1] if isinstance(feature, Feature) else np.nan
            if isinstance(feature, TimeFeature):
                rows[feature.name] = feature.brought_forward(rows[feature.name])
        X, unseen = self.encoder.encode(rows)
        names = _announced(unseen, rows, values.name)
        labels = self.encoder.label_codes(rows)
        return CustomerTable(
            values.name, X, labels, names, values.amounts, values.given, values.dialect
        )

    def _inherited_decimal(self, table: Table) -> str | None:
        """A file with commas between its cells, and none in them, has no decimal commas."""
        if self.decimal == "," and table.delimiter == "," and len(table.other_columns) > 1:
            has_commas = any(c.cells.str.contains(",").any() for c in table.named.values())
            return "," if has_commas else "."
        return self.decimal

    def _wanted(self, amounts: list[str], everything: bool) -> Wanted:
        features = self.encoder.features
        # The space keeps an amount apart from a feature of the same name.
        roles = {f" {name}": [name] for name in amounts}
        optional = [*roles, *(feature.name for feature in features if feature.kind == "time")]
        if self.last_is_cost:
            optional.append(features[-1].name)
        names = {feature.name: [feature.name] for feature in features} | roles
        return Wanted(names, frozenset(optional), everything)

    def _values(
        self, feature: AnyFeature, table: Table, numbers: NumberReader, settings: Reading
    ) -> pd.Series:
        name, column = feature.name, table.columns[feature.name]
        meaning = self.meanings.get(name, Meaning(None, [], {}))
        order = settings.date_order or self.date_orders.get(name)
        if isinstance(feature, TimeFeature) and feature.is_calendar:
            return read_times(name, numbers, order)
        if isinstance(feature, TimeFeature):
            return self._numbers(name, name, table, numbers)
        if isinstance(feature, LabelFeature) or feature.kind == "category":
            cells = meaning.as_labels(column, feature.labels).cells
            labels = {plain_name(label): label for label in feature.labels}
            known = {cell: labels.get(plain_name(cell), cell) for cell in cells.unique() if cell}
            return cells.map(known).astype(object)
        if feature.kind == "truth":
            cells = meaning.as_codes(column).cells
            words = cells.str.lower().str.replace(r"^([01])[.,]0+$", r"\1", regex=True)
            truths = words.map(OUTCOMES).astype(float)
            return truths.mask(truths.isna() & ~is_missing(cells), NO_TRUTH)
        if feature.kind == "number":
            return self._numbers(name, name, table, numbers)
        return read_dates(column, order)

    def _numbers(self, role: str, name: str, table: Table, numbers: NumberReader) -> pd.Series:
        meaning = self.meanings.get(name, Meaning(None, [], {}))
        table.columns[role] = as_seconds(meaning.as_codes(table.columns[role]))
        values = numbers.read(role, ", as it was in the log" * (name in self.meanings))
        return meaning.in_logged_unit(values, numbers.unit(role), name)


def as_source(customers: Any) -> Source:
    """A path or a DataFrame as it is; a dictionary, a Series or a list of those as a DataFrame."""
    if isinstance(customers, pd.Series):
        return customers.to_frame().T
    if not isinstance(customers, dict | list):
        return as_pandas(customers)
    is_one = isinstance(customers, dict) and not any(map(np.ndim, customers.values()))
    try:
        return pd.DataFrame([customers] if is_one else customers)
    except ValueError as error:
        raise InputError(f"the customers do not form a table: {error}") from None


def _announced(unseen: dict[str, Array], rows: pd.DataFrame, source: str) -> Array:
    names = np.full(len(rows), "", object)
    for name, marked in unseen.items():
        if marked.any():
            names[marked] = [f"{others}, {name}" if others else name for others in names[marked]]
            shown = ", ".join(map(_shown, rows[name][marked].unique()[:3]))
            warn(
                f"{source}: {marked.sum():,} customer(s) have a value of {name!r} that is unseen "
                f"in the log, such as {shown}, so their prices are guesses"
            )
    return names


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "a blank"
    return "neither yes nor no" if value == NO_TRUTH else repr(cell_text(value)[:40])
