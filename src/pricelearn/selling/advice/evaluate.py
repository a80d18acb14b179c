"""What a rule for pricing would have earned from the customers of a log."""

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array, one_or_each
from pricelearn.core.errors import InputError, warn
from pricelearn.core.row_labels import in_row_order
from pricelearn.selling.advice.valuation.value import Valuation, Value
from pricelearn.selling.advice.valuation.windows import UnsupportedError
from pricelearn.selling.logs.checks.checklist import check_log
from pricelearn.selling.logs.findings import Severity
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.sales.selection import select_model
from pricelearn.selling.pricing.quoted import LIGHT_TRIM
from pricelearn.tabular.files import Source
from pricelearn.tabular.frames import as_pandas

# The correction makes up for a model's errors, so the slowest candidate is not worth its time.
QUICK_MODELS = ("logistic", "splines", "trees")
CONFIDENCE = 0.95

Rule: TypeAlias = Callable[[pd.DataFrame], ArrayLike | pd.DataFrame]


def evaluate(
    source: Source,
    rule: Rule,
    *,
    price: str,
    accepted: str | None = None,
    features: Sequence[str] | None = None,
    cost: float | str | None = None,
    propensity: str | None = None,
    **options: object,
) -> Value:
    """Estimate what a rule would earn per offer, or raise an `InputError` that says why not.

    Parameters
    ----------
    source, price, accepted, features, cost, **options
        The log, with the roles and settings that `fit_demand` takes. The features must hold all
        that its prices depended on.
    rule : function
        It is given a DataFrame of the features and any cost, date or reference price, and returns
        a price for each row, one for all, or a table with a column `price`. If it was fitted to
        these same rows, its value comes out too high.
    propensity : str, optional
        The column that holds the chance with which each logged price was drawn, or its density if
        prices are continuous. Without it, that is estimated from the features.

    Returns
    -------
    Value
        The log gets the checks of `fit_demand`, and a `DataWarning` tells of each finding.

    Examples
    --------
    Half of these customers buy at 20, so that price earns 10 an offer.

    >>> import pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> log = pd.DataFrame({"quote": rng.choice([10, 20, 30], 3000)})
    >>> log["won"] = log["quote"] < rng.uniform(0, 40, 3000)
    >>> found = pl.evaluate(log, lambda customers: 20, price="quote", accepted="won")
    >>> 9 < found.low < 10 < found.high < 11
    True
    """
    if not callable(rule):
        raise InputError("rule must be a function from a table of customers to prices")
    source = as_pandas(source)
    named = {name: options.pop(name) for name in Roles.model_fields if name in options}
    named |= {"price": price, "accepted": accepted, "features": features}
    roles = Roles.checked(named | {"cost": cost, "propensity": propensity}, "evaluate")
    log = read_log(source, roles, LimitSettings(), options, LIGHT_TRIM)
    targets = np.empty(len(log))
    targets[log.in_file_order] = _prices(rule, _customers(source, log))
    selection = select_model(log, QUICK_MODELS)
    for severity, message in check_log(log, selection.errors):
        prefix = "do not rely on this value, since " if severity == Severity.STOP else ""
        warn(f"{log.file.name}: {prefix}{message}")
    try:
        valuation = Valuation(selection, targets)
    except UnsupportedError as error:
        raise InputError(f"{log.file.name} cannot support this rule: {error}") from None
    return valuation.margin().interval(log, CONFIDENCE)


def _called(rule: Rule, customers: pd.DataFrame) -> ArrayLike | pd.DataFrame:
    """An error in the rule keeps its own traceback."""
    columns = list(customers)
    try:
        return rule(customers)
    except (KeyError, AttributeError) as error:
        frames = traceback.extract_tb(error.__traceback__)
        place = f" at line {frames[1].lineno} of {frames[1].filename}" if frames[1:] else ""
        message = f"your rule failed{place} with {error!r}"
        if Path(frames[-1].filename).is_relative_to(Path(pd.__file__).parent):
            message += f"; it is given only the features and any cost column, here {columns}"
        raise InputError(message) from error
    except Exception as error:
        error.add_note("This error was raised in your rule, which pricelearn.evaluate called.")
        raise


def _customers(source: Source, log: Log) -> pd.DataFrame:
    """Never the price or the outcome, which no rule could know. A DataFrame's stay as given."""
    rows = log.file.values.loc[log.rows[log.in_file_order], log.schema.features]
    if not isinstance(source, pd.DataFrame):
        text = rows.select_dtypes("category").columns
        return rows.astype(dict.fromkeys(text, object)).reset_index(drop=True)
    places = [log.file.table.header.places[name] for name in rows]
    return source.iloc[rows.index, places].copy()


def _prices(rule: Rule, customers: pd.DataFrame) -> Array:
    # The rule may change the table that it is given.
    rows = pd.DataFrame(index=customers.index)
    given = as_pandas(_called(rule, customers))
    if given is None:
        raise InputError("your rule returned None, and not prices")
    if isinstance(given, pd.DataFrame) and "price" in given:
        given = given["price"]
    name = "the rule's prices"
    index = getattr(given, "index", None)
    is_renumbered = isinstance(index, pd.RangeIndex) and not index.equals(rows.index)
    if is_renumbered and rows.index.isin(index).all():
        warn(
            f"{name} are numbered from 0, and were matched to the customers by that index. If a "
            "merge renumbered them, return an array, or reset the log's index first"
        )
    prices = one_or_each(in_row_order(given, rows, name), name, len(rows))
    if (prices <= 0).any():
        raise InputError(f"{name} must be positive, but row {(prices <= 0).argmax()} is not")
    return prices
