"""A price test as a table to fill in, and the command that reads it back."""

import re
import shlex
from itertools import count

import numpy as np
import pandas as pd

from pricelearn.selling.advice.price_test.design import PriceTest
from pricelearn.selling.advice.report import Report
from pricelearn.selling.logs.column_names import IDENTITY, mentions
from pricelearn.selling.logs.fields import Kind
from pricelearn.selling.logs.logged_prices import as_discounts
from pricelearn.selling.logs.schema import Schema
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.table import Column, plain_name

SAMPLE_ROWS = 5000
CODE = re.compile(r"[\d.,]+")
# An amount or a date, which tells rows apart without naming anyone.
NO_NAME = r"\W*\d+[.,]\d+\W*|\d{1,4}[-./]\d\d?[-./]\d{1,4}.*"


def columns_to_fill(schema: Schema) -> list[str]:
    outcomes = [schema.roles.accepted, schema.roles.units, schema.roles.offers]
    return list(dict.fromkeys(name for name in outcomes if name and name not in schema.features))


def identifying_columns(report: Report) -> list[str]:
    """The log's columns that may tell whom to quote. Its others belong to the old quotes."""
    file = report.analysis.log.file
    named = [file.roles.customer_id] if file.roles.customer_id else []
    return named + [column.name for column in file.table.others if _identifies(column)]


def _identifies(column: Column) -> bool:
    cells = column.cells[:SAMPLE_ROWS]
    are_names = cells.nunique() > 0.9 * len(cells) and not cells.str.fullmatch(NO_NAME).any()
    return are_names or mentions(column.name, IDENTITY)


def sheet(test: PriceTest, report: Report) -> pd.DataFrame:
    log, table = report.analysis.log, report.priced.table
    roles, prices = log.roles, test.prices
    if roles.discount:
        prices = as_discounts(prices, table.references[test.customers], roles)
    new: dict[str, object] = {roles.price: prices, _propensity_column(report): test.propensities}
    if roles.date:
        last = log.column(roles.date).max()
        new[roles.date] = f"{last:%Y-%m-%d}" if isinstance(last, pd.Timestamp) else last
    new |= dict.fromkeys(columns_to_fill(log.schema), "")
    needed = [*log.schema.features, roles.customer_id, *log.schema.limits.columns]
    names = pd.Index([plain_name(name) for name in table.given])
    kept = ~names.isin(map(plain_name, new))
    if not report.request.customers:
        kept &= names.isin(map(plain_name, [*needed, *identifying_columns(report)]))
    rows = table.given.iloc[test.customers, np.flatnonzero(kept)].reset_index(drop=True)
    if not (report.request.customers or identifying_columns(report)):
        rows.insert(0, _unused("row_in_log", report), table.values.index[test.customers])
    lacking = [name for name in needed if name and plain_name(name) not in names]
    return rows.assign(**dict.fromkeys(lacking, "") | new)


def _propensity_column(report: Report) -> str:
    return report.analysis.log.roles.propensity or _unused("propensity", report)


def _unused(name: str, report: Report) -> str:
    """The name, with a number after it if a column that the sheet keeps has it already."""
    schema, given = report.analysis.log.schema, report.priced.table.given
    own = [
        *schema.roles.named_columns,
        *schema.limits.columns,
        *(given if report.request.customers else []),
    ]
    taken = set(map(plain_name, own))
    names = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(name for name in names if name not in taken)


def command_for_results(report: Report, file: str) -> str:
    """It tells whatever the schema settled that the sheet's rows alone might not show."""
    schema = report.analysis.log.schema
    reading = Reading.checked(report.request.reading, "reading the log")
    fields = schema.fields.items()
    codes = [n for n, f in fields if f.kind == Kind.LABELS and any(map(CODE.fullmatch, f.labels))]
    orders = [field.date_order for name, field in fields if name != schema.roles.date]
    options = dict(schema.roles) | dict(schema.limits)
    options |= {
        "randomised": None,
        "propensity": _propensity_column(report),
        "date_order": report.request.customers_reading.get("date_order")
        or next(filter(None, orders), None),
        "text_features": tuple(dict.fromkeys([*reading.text_features, *codes])),
        "accepted_words": reading.accepted_words,
        "rejected_words": reading.rejected_words,
    }
    words = ["pricelearn", "advise", file]
    for name, value in options.items():
        if value is not None and value != ():
            values = value if isinstance(value, tuple) else [value]
            texts = [f"{each:.12g}" if isinstance(each, float) else each for each in values]
            words += [f"--{name.replace('_', '-')}", *texts]
    return shlex.join([*words, "--out", "advice_after_test"])
