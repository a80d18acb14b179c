"""The columns that describe a customer: their names and their values."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.tabular.dates import looks_like_dates, read_dates
from pricelearn.tabular.durations import as_seconds
from pricelearn.tabular.numbers import NumberReader
from pricelearn.tabular.settings import MOST_CATEGORIES, MOST_FEATURES, Reading
from pricelearn.tabular.table import Table, Wanted, plain_name
from pricelearn.tabular.words import read_categories, read_truths

# Labels such as "20 - 39", "65+", "18 to 24", "60 and over" and "2nd".
BAND = re.compile(
    r"[\d.,]+\D{0,3}(?:[-\u2012-\u2015<~]|to)\D{0,4}\d|.*\d\D{0,2}\+|\d+(?:st|nd|rd|th)"
    r"|.* (?:and|or) ",
    re.IGNORECASE,
)


def wanted_columns(
    path: object, roles: Mapping[str, str], features: list[str], settings: Reading
) -> Wanted:
    """`roles` gives the file's name for each column of the result that is not a feature."""
    if len(features) > MOST_FEATURES:
        raise InputError(f"{path}: {len(features)} features; the limit is {MOST_FEATURES}")
    names = [plain_name(name) for name in (*roles.values(), *features)]
    told = ", ".join(map(str.strip, roles))
    for name in features:
        if names.count(plain_name(name)) > 1:
            raise InputError(f"{path}: column {name!r} is named twice among {told} and features")
        if name in roles:
            raise InputError(
                f"{path}: {name!r} is a column of the result: write the feature as {name.upper()!r}"
            )
    for name in settings.text_features:
        if plain_name(name) not in names[len(roles) :]:
            raise InputError(f"{path}: text_features names {name!r}, which is not a feature")
    return Wanted({name: [name] for name in features} | {role: [n] for role, n in roles.items()})


def read_features(
    table: Table,
    names: Sequence[str],
    numbers: NumberReader,
    settings: Reading,
    most_labels: float = MOST_CATEGORIES,
) -> dict[str, pd.Series]:
    """Numbers, dates or categories. Dates tell the order of day and month in their `attrs`."""
    return {name: _read(table, name, numbers, settings, most_labels) for name in names}


def _read(
    table: Table, name: str, numbers: NumberReader, settings: Reading, most_labels: float
) -> pd.Series:
    column = table.columns[name]
    if column.categorical or plain_name(name) in map(plain_name, settings.text_features):
        return read_categories(column, most_labels)
    table.columns[name] = as_seconds(column)
    readable = numbers.numerals(name).readable
    # One stray word must not turn a column of numbers into categories.
    if readable.empty or readable.mean() >= 0.5:
        return numbers.read(name, ": correct it, or list the column in the setting `text_features`")
    if (truths := read_truths(column)) is not None:
        return truths
    if looks_like_dates(column):
        try:
            return read_dates(column, settings.date_order)
        except InputError as error:
            if column.cells.nunique() > MOST_CATEGORIES:
                raise
            warn(f"{error}; until then it is read as categories")
            return read_categories(column)
    categories = read_categories(column, most_labels)
    labels = categories.cat.categories
    if 2 * sum(label[0].isdigit() and not BAND.match(label) for label in labels) > len(labels):
        warn(
            f"column {column.name!r} looks like amounts with a unit, and was read as "
            "categories: make it plain numbers, or list it in `text_features`"
        )
    return categories
