"""Every row of a log as it stands in the file, with NaN where a value is missing."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, naming, warn
from pricelearn.selling.logs.column_names import RATE, mentions
from pricelearn.selling.logs.fields import Field
from pricelearn.selling.logs.findings import Finding, Severity, reader_findings
from pricelearn.selling.logs.guessing import check_features, feature_field, number_field, time_field
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.schema import Notation
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.quantities import without_one_unit
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import PERCENT, Column, Table, Wanted, plain_name
from pricelearn.tabular.words import read_outcomes


class LogFile(NamedTuple):
    """Its tables are indexed by the file's own numbers of rows."""

    name: str
    table: Table
    roles: Roles
    limits: LimitSettings
    fields: dict[str, Field]
    notation: Notation
    features: list[str]
    values: pd.DataFrame  # a column for each field
    quotes: pd.DataFrame  # the `price`, and the numbers of `offers`, of those `sold` and of `units`
    findings: list[Finding]

    @property
    def plain_features(self) -> list[str]:
        """Those that have no other role."""
        roles = self.roles
        others = [roles.date, roles.units, roles.cost, roles.reference_price, *self.limits.columns]
        return [name for name in roles.features if name not in others]

    def with_field(self, name: str, field: Field) -> "LogFile":
        """With one column read again, in another way."""
        values = field.read(self.table.columns[name], NumberReader(self.table, None))
        fields = self.fields | {name: field}
        return self._replace(fields=fields, values=self.values.assign(**{name: values}))


def read_log_file(source: Source, roles: Roles, limits: LimitSettings, reading: Reading) -> LogFile:
    name = source_name(source)
    roles, limits = _spelt_alike(roles, limits)
    features = [feature for feature in roles.features if feature not in (roles.date, roles.units)]
    with naming(name):
        _check_roles(roles, features, reading)
    wanted = Wanted.of([*roles.named_columns, *limits.columns], everything=True)
    with reader_findings(name) as findings, open_table(source, wanted, reading) as table:
        columns, numbers = table.columns, NumberReader(table, reading.decimal)
        if roles.units:
            columns[roles.units] = without_one_unit(columns[roles.units])
        quotes = _outcomes(columns, roles, numbers, reading)
        read_price = numbers.read_percents if roles.discount == "percent" else numbers.read
        quotes["price"] = read_price(columns[roles.price])
        amounts = [roles.reference_price, roles.cost, roles.propensity, *limits.columns]
        if roles.date:
            features.append(roles.date)
        if roles.units and _is_asked_for(numbers.read(columns[roles.units]), quotes["sold"], roles):
            features.append(roles.units)
            amounts.append(roles.units)
        fields, values = {}, {}
        for key in dict.fromkeys(key for key in [*features, *amounts] if isinstance(key, str)):
            if key in amounts:
                fields[key] = number_field(columns[key], numbers)
            else:
                guess = time_field if key == roles.date else feature_field
                fields[key] = guess(columns[key], numbers, reading)
            values[key] = fields[key].read(columns[key], numbers)
    if (quotes["sold"] % 1 > 0).any():
        message = (
            f"the counts of sales in {roles.accepted!r} are not whole: if they are percents, write "
            "them with a percent sign, and otherwise round them"
        )
        findings.append(Finding(Severity.DOUBT, message))
    # Prices and valuations often follow a reference price or a cost.
    features += [key for key in (roles.reference_price, roles.cost) if isinstance(key, str)]
    return LogFile(
        name=name,
        table=table,
        roles=roles,
        limits=limits,
        fields=fields,
        notation=Notation(reading.decimal, numbers.met_decimal_comma, table.encoding),
        features=list(dict.fromkeys(features)),
        values=pd.DataFrame(values, quotes.index, copy=False),
        quotes=quotes,
        findings=findings,
    )


def _spelt_alike(roles: Roles, limits: LimitSettings) -> tuple[Roles, LimitSettings]:
    """A column with two roles gets one name, whatever case or spacing each was typed in."""
    first = {plain_name(name): name for name in reversed([*roles.features, *roles.named_columns])}

    def respelt(settings: Roles | LimitSettings) -> dict[str, str]:
        named = {role: name for role, name in settings if isinstance(name, str)}
        named.pop("discount", None)
        return {role: first.get(plain_name(name), name) for role, name in named.items()}

    return roles.model_copy(update=respelt(roles)), limits.model_copy(update=respelt(limits))


def _check_roles(roles: Roles, features: list[str], reading: Reading) -> None:
    # One column of quantities may be named as the outcome too.
    is_outcome_too = roles.accepted == roles.units and not roles.offers
    about_sale = [roles.price, roles.units, None if is_outcome_too else roles.accepted]
    distinct = [*about_sale, roles.offers, roles.date, roles.cost, roles.propensity]
    names = [name for name in distinct if isinstance(name, str)]
    if len(set(names)) < len(names) or roles.reference_price == roles.price:
        raise InputError("the price, the outcome and the other roles must name different columns")
    check_features(features, [name for name in about_sale if name], reading)


def _outcomes(
    columns: dict[str, Column], roles: Roles, numbers: NumberReader, reading: Reading
) -> pd.DataFrame:
    units = _counts(columns[roles.units], numbers) if roles.units else None
    offers = _counts(columns[roles.offers], numbers) if roles.offers else 1.0
    if roles.accepted and roles.offers:
        sold = _sales_among(offers, columns[roles.accepted], numbers)
    elif roles.accepted and roles.accepted != roles.units:
        sold = _single_outcomes(columns[roles.accepted], numbers, reading)
    else:
        assert units is not None
        sold = np.sign(units)
    # What a customer asked for and did not buy was not sold.
    units = sold if units is None else units.mask(sold == 0, 0)
    return pd.DataFrame({"offers": offers, "sold": sold, "units": units})


def _counts(column: Column, numbers: NumberReader) -> pd.Series:
    counts = numbers.read(column)
    if (counts < 0).any():
        raise column.problem((counts < 0).idxmax(), "is a negative count")
    return counts


def _sales_among(offers: pd.Series, column: Column, numbers: NumberReader) -> pd.Series:
    sold = _counts(column, numbers)
    are_shares = (sold % 1 > 0).any() and sold.max() <= 1
    has_sign = numbers.numerals(column).unit == PERCENT
    if has_sign or are_shares or (mentions(column.name, RATE) and sold.max() <= 100):
        warn(f"column {column.name!r} holds rates, which were turned into counts of sales")
        sold = (sold * offers / (1 if are_shares and not has_sign else 100)).round()
    if (too_many := sold > offers).any():
        raise column.problem(too_many.idxmax(), "is more sales than the row has offers")
    return sold


def _single_outcomes(column: Column, numbers: NumberReader, reading: Reading) -> pd.Series:
    try:
        return read_outcomes(column, reading)
    except InputError as error:
        if not numbers.numerals(column).readable.all():
            raise
        raise InputError(
            f"{error}. If the column counts the sales among many offers, name the column of offers "
            "with --offers; if it is the quantity that one customer bought, name it with --units"
        ) from None


def _is_asked_for(units: pd.Series, sold: pd.Series, roles: Roles) -> bool:
    """Whether refused quotes have a quantity too. It may then have earned its low price."""
    is_known_before = bool((units[sold == 0] > 0).mean() > 0.5)
    if not is_known_before and roles.units in roles.features:
        warn(
            f"column {roles.units!r} is not used as a feature: most refused offers have no "
            "quantity, so it would give the outcome away"
        )
    return is_known_before
