"""Every row of a log as it stands in the file, with NaN where a value is missing."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.advice.roles import Limits, Roles
from pricelearn.core.errors import InputError, warn
from pricelearn.offers.features import read_features, wanted_columns
from pricelearn.offers.meanings import Meaning
from pricelearn.tabular.dates import read_times
from pricelearn.tabular.files import Source, open_table, source_name
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Column, Table, Wanted, is_unnamed, plain_name
from pricelearn.tabular.words import outcome_words, read_categories, read_outcomes

# The keys of the table's columns. No feature has such a name, since a header's cells are stripped.
PRICE, ACCEPTED, UNITS, OFFERS = " price", " accepted", " units", " offers"
DATE, CUSTOMER = " date", " customer"


class LogColumns(NamedTuple):
    prices: pd.Series
    outcomes: pd.DataFrame  # the numbers of `offers`, of those `sold`, and of `units`
    features: pd.DataFrame  # the date too
    amounts: dict[str, pd.Series]  # a cost, a reference price, limits and propensities, by name
    customer_ids: pd.Series | None
    others: list[Column]  # the columns that are not features and might explain something
    words: list[str]  # how the log writes a refusal and a sale; empty if it counts them
    date_orders: dict[str, str | None]
    met_decimal_comma: bool
    meanings: dict[str, Meaning]
    table: Table


def read_log_columns(source: Source, roles: Roles, limits: Limits, reading: Reading) -> LogColumns:
    name = source_name(source)
    has_own_role = [plain_name(name) for name in (roles.date, roles.units) if name]
    features = [name for name in roles.features if plain_name(name) not in has_own_role]
    amounts = amount_columns(roles, limits)
    with open_table(source, _wanted(name, roles, features, amounts, reading), reading) as table:
        numbers = NumberReader(table, reading.decimal)
        values = read_features(table, features, numbers, reading, most_labels=np.inf)
        if roles.date:
            values[roles.date] = read_times(DATE, numbers, reading.date_order)
        prices = numbers.read(PRICE)
        outcomes = _outcomes(table, numbers, reading)
        if roles.units and _is_asked_for(units := numbers.read(UNITS), outcomes["sold"]):
            # A large order may have earned its low price, and not the other way round.
            values[roles.units] = units
        elif roles.units and plain_name(roles.units) in map(plain_name, roles.features):
            warn(
                f"column {roles.units!r} is not used as a feature: most refused offers have no "
                "quantity, so it would give the outcome away"
            )
        by_name = {amount: numbers.read(f"  {amount}") for amount in amounts}
    rows = pd.DataFrame(values, prices.index)
    meanings = {f: Meaning.of(f, table.columns[f], values[f], numbers) for f in features}
    for amount, amount_values in by_name.items():
        key = f"  {amount}"
        meanings[amount] = Meaning.of(key, table.columns[key], amount_values, numbers)
    has_words = ACCEPTED in table.columns and not roles.offers
    return LogColumns(
        prices=prices,
        outcomes=outcomes,
        features=rows,
        amounts=by_name,
        customer_ids=read_categories(table.columns[CUSTOMER], np.inf)
        if roles.customer_id
        else None,
        others=_others(table, roles, limits),
        words=outcome_words(table.columns[ACCEPTED], outcomes["sold"]) if has_words else [],
        date_orders={name: column.attrs.get("date_order") for name, column in values.items()},
        met_decimal_comma=numbers.met_decimal_comma,
        meanings=meanings,
        table=table,
    )


def amount_columns(roles: Roles, limits: Limits) -> list[str]:
    named = [roles.cost, roles.reference_price, roles.propensity, *limits.columns]
    return list(dict.fromkeys(name for name in named if isinstance(name, str)))


def _wanted(
    source: str, roles: Roles, features: list[str], amounts: list[str], reading: Reading
) -> Wanted:
    # One column of quantities may be named as the outcome too.
    units_only = plain_name(roles.accepted) == plain_name(roles.units) and not roles.offers
    accepted = None if units_only else roles.accepted
    never_features = {PRICE: roles.price, ACCEPTED: accepted, UNITS: roles.units}
    others = {OFFERS: roles.offers, DATE: roles.date, CUSTOMER: roles.customer_id}
    distinct = [*never_features.values(), roles.offers, roles.date, roles.cost, roles.propensity]
    names = [plain_name(name) for name in distinct if isinstance(name, str)]
    if len(set(names)) < len(names) or plain_name(roles.reference_price or "") == names[0]:
        raise InputError("the price, the outcome and the other roles must name different columns")
    named = {key: name for key, name in never_features.items() if name}
    wanted = dict(wanted_columns(source, named, features, reading).names)
    wanted |= {key: [name] for key, name in others.items() if name}
    wanted |= {f"  {name}": [name] for name in amounts}
    return Wanted(wanted, everything=True)


def _outcomes(table: Table, numbers: NumberReader, reading: Reading) -> pd.DataFrame:
    units = _counts(UNITS, numbers) if UNITS in table.columns else None
    if OFFERS in table.columns:
        offers, sold = _counts(OFFERS, numbers), _counts(ACCEPTED, numbers)
        if (too_many := sold > offers).any():
            raise table.columns[ACCEPTED].problem(
                too_many.idxmax(), "is more sales than the row has offers"
            )
    elif ACCEPTED in table.columns:
        offers, sold = 1.0, _single_outcomes(table.columns[ACCEPTED], numbers, reading)
    else:
        assert units is not None
        offers, sold = 1.0, np.sign(units)
    # What a customer asked for and did not buy was not sold.
    units = sold if units is None else units.mask(sold == 0, 0)
    return pd.DataFrame({"offers": offers, "sold": sold, "units": units})


def _is_asked_for(units: pd.Series, sold: pd.Series) -> bool:
    """Whether refused quotes have a quantity too, which was then known before the price."""
    return bool((units[sold == 0] > 0).mean() > 0.5)


def _counts(key: str, numbers: NumberReader) -> pd.Series:
    counts = numbers.read(key)
    if (counts < 0).any():
        raise numbers.numerals(key).column.problem((counts < 0).idxmax(), "is a negative count")
    return counts


def _single_outcomes(column: Column, numbers: NumberReader, reading: Reading) -> pd.Series:
    try:
        return read_outcomes(column, reading)
    except InputError as error:
        if not numbers.numerals(ACCEPTED).readable.all():
            raise
        raise InputError(
            f"{error}. If the column counts the sales among many offers, name the column of offers "
            "with --offers; if it is the quantity that one customer bought, name it with --units"
        ) from None


def _others(table: Table, roles: Roles, limits: Limits) -> list[Column]:
    """The unnamed columns, and those whose role tells the model nothing."""
    known = [*roles.features, roles.cost, roles.reference_price]
    keys = [*filter(is_unnamed, table.columns), CUSTOMER, *(f"  {n}" for n in limits.columns)]
    columns = [table.columns[key] for key in keys if key in table.columns]
    return [column for column in columns if plain_name(column.name) not in map(plain_name, known)]
