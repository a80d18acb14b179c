"""A table of customers, read through a log's schema."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array, finite, real
from pricelearn.core.errors import InputError, warn
from pricelearn.core.row_labels import in_row_order
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.fields import NO_TRUTH, Field
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.schema import Notation, Schema
from pricelearn.selling.pricing.limits import Amount, Limits
from pricelearn.selling.pricing.quoted import QuotedPrices
from pricelearn.tabular.dialect import Dialect, dialect_of, echoed
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.frames import as_pandas
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.quantities import without_one_unit
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Table, Wanted, cell_text

# One number, one for each customer, or the name of a column.
Given = ArrayLike | str | None
# A table, a dictionary of columns, one customer, or a list of customers.
GivenCustomers: TypeAlias = Source | pd.Series | Mapping[str, object] | Sequence[object]


class Overrides(NamedTuple):
    """What a call may change about a fit's cost and limits."""

    cost: Given = None
    price_floor: Given = None
    price_cap: Given = None
    price_ladder: tuple[float, ...] | None = None


class CustomerTable(NamedTuple):
    name: str
    schema: Schema
    values: pd.DataFrame  # those of the wanted columns that it has, by the file's numbers of rows
    given: pd.DataFrame  # all of a file's columns, as text; of a DataFrame, only its index
    dialect: Dialect

    @classmethod
    def read(
        cls,
        customers: GivenCustomers,
        schema: Schema,
        amounts: Iterable[Given],
        reading: dict[str, object],
    ) -> Self:
        """Any of `amounts` that names a column is read too, if the table has it."""
        source, notation = _as_source(customers), schema.notation
        settings = Reading.checked(reading, "reading the customers")
        name, is_frame = source_name(source), isinstance(source, pd.DataFrame)
        wanted = _wanted(schema, amounts, everything=not is_frame)
        with open_table(
            source, wanted, settings, may_be_empty=is_frame, related_encoding=notation.encoding
        ) as table:
            decimal = settings.decimal or _inherited_decimal(table, notation)
            dialect = dialect_of(table, decimal, notation.met_decimal_comma)
            given = source[[]] if isinstance(source, pd.DataFrame) else echoed(table, dialect, name)
            numbers = NumberReader(table, decimal, notation.met_decimal_comma)
            columns = table.columns
            if (units := schema.roles.units) and units in columns:
                columns[units] = without_one_unit(columns[units])
            values = {
                key: schema.fields.get(key, Field()).read(column, numbers, settings.date_order)
                for key, column in columns.items()
            }
        rows = None if values else range(len(given))
        return cls(name, schema, pd.DataFrame(values, rows, copy=False), given, dialect)

    @classmethod
    def of_file(cls, log: Log) -> Self:
        """Every row of the log's own file, usable or not. Only `with_text` adds its cells."""
        return cls(log.file.name, log.schema, log.file.values, log.file.values[[]], Dialect())

    def with_text(self, table: Table) -> Self:
        notation = self.schema.notation
        mark = notation.decimal or ("," if notation.met_decimal_comma else None)
        dialect = dialect_of(table, mark, likely_comma=False)
        return self._replace(given=echoed(table, dialect, self.name), dialect=dialect)

    @property
    def references(self) -> Array:
        name = self.schema.roles.reference_price
        return self.values[name].to_numpy() if name else np.ones(len(self.values))

    def take(self, rows: Array | slice) -> Self:
        return self._replace(values=self.values.iloc[rows], given=self.given.iloc[rows])

    def amount(self, given: Given, name: str, may_be_blank: bool = True) -> Amount:
        """A single number stays single. A blank is NaN."""
        if not isinstance(given, str):
            values = real(in_row_order(given, self.given, name), name)
        elif given in self.values:
            values = self.values[given].to_numpy()
        else:
            raise InputError(f"{self.name}: no column {given!r} for the {name}")
        if values.ndim == 0:
            if finite(values, name) < 0:
                raise InputError(f"{name} must not be negative")
            return float(values)
        if values.shape != (len(self.values),):
            raise InputError(f"{name} must have shape ({len(self.values)},), not {values.shape}")
        wrong = (values < 0) | (np.isnan(values) & (not may_be_blank))
        if wrong.any():
            fault = "negative" if values[wrong][0] < 0 else "blank"
            raise InputError(f"{self.name}: {name} is {fault} in row {self.values.index[wrong][0]}")
        return values

    def costs(self, override: Given = None) -> Amount:
        cost = self.schema.roles.cost if override is None else override
        return self.amount(0 if cost is None else cost, "cost")

    def limits(self, overrides: Overrides) -> Limits:
        """The fit's, narrowed by the call's. For a single row, a blank or zero means no limit."""
        own = self.schema.limits
        floors = self._given_limits([own.price_floor, overrides.price_floor], "price_floor", 0)
        caps = self._given_limits([own.price_cap, overrides.price_cap], "price_cap", np.inf)
        costs = np.nan_to_num(self.costs(overrides.cost))
        ladder = overrides.price_ladder or own.price_ladder
        return Limits.of(len(self.values), floors, caps, costs, ladder)

    def _given_limits(self, given: list[Given], name: str, no_limit: float) -> list[Amount]:
        amounts = [self.amount(limit, name) for limit in given if limit is not None]
        return [np.where(np.greater(amount, 0), amount, no_limit) for amount in amounts]

    def with_cost(self, cost: Amount | None) -> Self:
        """Where the table lacks a cost that the model needs, it gets this one or a typical one."""
        name = self.schema.added_cost
        if name is None or name in self.values:
            return self
        if cost is None:
            warn(f"the customers have no column {name!r}, so a typical cost is assumed")
            cost = self.schema.encoder.typical(name)
        return self._replace(values=self.values.assign(**{name: cost}))

    def encoded(self) -> tuple[Array, pd.DataFrame]:
        """The model's columns if these customers came now, and each feature's unseen rows."""
        return self.schema.encoder.encode(self.schema.encoder.brought_forward(self.values))

    def customers(self, quoted: QuotedPrices) -> tuple[Customers, pd.DataFrame]:
        """Likewise, with all that a model of sales needs. A missing reference price counts as 1."""
        X, unseen = self.encoded()
        references = np.where(self.references > 0, self.references, 1)
        labels = self.schema.encoder.label_codes(self.values)
        return Customers.of(X, labels, references, quoted), unseen

    def announce(self, unseen: pd.DataFrame) -> Array:
        """Warns of them, and returns for each row the names of its unseen features."""
        names = np.full(len(self.values), "", object)
        for name, marks in unseen.items():
            if (rows := marks.to_numpy(bool)).any():
                names[rows] = [f"{others}, {name}" if others else name for others in names[rows]]
                shown = ", ".join(map(_shown, self.values[name][rows].unique()[:3]))
                warn(
                    f"{self.name}: {rows.sum():,} customer(s) have a value of {name!r} that is "
                    f"unseen in the log, such as {shown}, so their prices are guesses"
                )
        return names


def _as_source(customers: GivenCustomers) -> Source:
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


def _wanted(schema: Schema, amounts: Iterable[Given], everything: bool) -> Wanted:
    own = [schema.roles.cost, schema.roles.reference_price, *schema.limits.columns]
    names = [*schema.features, *(name for name in [*own, *amounts] if isinstance(name, str))]
    needed = set(schema.features) - {schema.encoder.date, schema.added_cost}
    return Wanted({name: [name] for name in names}, frozenset(names) - needed, everything)


def _inherited_decimal(table: Table, notation: Notation) -> str | None:
    """A file with commas between its cells, and none in them, has no decimal commas."""
    if notation.decimal == "," and table.delimiter == "," and len(table.tops) > 1:
        has_commas = any(column.cells.str.contains(",").any() for column in table.columns.values())
        return "," if has_commas else "."
    return notation.decimal


def _shown(value: object) -> str:
    if pd.isna(value):
        return "a blank"
    return "neither yes nor no" if value == NO_TRUTH else repr(cell_text(value)[:40])
