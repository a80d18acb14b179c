"""A price test as a table to fill in, and the command that reads it back."""

import shlex

import numpy as np
import pandas as pd

from pricelearn.advice.log import Log
from pricelearn.advice.logged_prices import as_discounts
from pricelearn.advice.price_test import PriceTest
from pricelearn.advice.report import Report, Request
from pricelearn.tabular.table import plain_name

PROPENSITY = "propensity"


def columns_to_fill(log: Log) -> list[str]:
    outcomes = [log.roles.accepted, log.roles.units, log.roles.offers]
    return list(dict.fromkeys(name for name in outcomes if name and name not in log.features))


def sheet(test: PriceTest, report: Report) -> pd.DataFrame:
    log, roles, priced = report.analysis.log, report.request.roles, report.priced
    prices = test.prices
    if roles.discount:
        prices = as_discounts(prices, priced.customers.reference[test.customers], roles)
    new: dict[str, object] = {
        roles.price: prices,
        roles.propensity or PROPENSITY: test.propensities,
    }
    if roles.date:
        last = log.features[roles.date].max()
        new[roles.date] = f"{last:%Y-%m-%d}" if isinstance(last, pd.Timestamp) else last
    new |= dict.fromkeys(columns_to_fill(log), "")
    used = [*log.features, roles.customer_id, *report.request.limits.columns]
    names = pd.Index([plain_name(name) for name in priced.given])
    kept = ~names.isin(map(plain_name, new))
    if not report.request.customers:
        # The log's other columns belong to its old quotes.
        kept &= names.isin(map(plain_name, used))
    table = priced.given.iloc[test.customers, np.flatnonzero(kept)].reset_index(drop=True)
    lacking = [name for name in used if name and plain_name(name) not in names]
    return table.assign(**dict.fromkeys(lacking, "") | new)


def command_for_results(request: Request, file: str) -> str:
    roles = request.roles
    options = dict(roles) | dict(request.limits)
    # The sheet keeps the log's words and dates, but not its encoding or its decimal mark.
    for name in ("date_order", "text_features", "accepted_words", "rejected_words"):
        value = request.reading.get(name)
        options[name] = tuple(value) if isinstance(value, list) else value
    options |= {"randomised": False, "propensity": roles.propensity or PROPENSITY}
    words = ["pricelearn", "advise", file]
    for name, value in options.items():
        if value is not None and value is not False and value != ():
            values = value if isinstance(value, tuple) else [value]
            texts = [f"{each:.12g}" if isinstance(each, float) else each for each in values]
            words += [f"--{name.replace('_', '-')}", *texts]
    return shlex.join([*words, "--out", "advice_after_test"])
