"""From a file to a `Log`: blanks are kept, and odd prices and copies are left out."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricelearn.advice.customers import Customers
from pricelearn.advice.groups import price_setting_rows, row_groups
from pricelearn.advice.log import Log
from pricelearn.advice.log_columns import LogColumns, read_log_columns
from pricelearn.advice.logged_prices import discounted, unrounded, with_zeros_kept
from pricelearn.advice.roles import Limits, Roles
from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, naming
from pricelearn.offers.customers import CustomerReader
from pricelearn.offers.encoder import AnyFeature, Encoder, Feature
from pricelearn.offers.findings import Finding, Kind, reader_findings
from pricelearn.offers.label_feature import MANY_LABELS, MOST_DISTINCT, LabelFeature, are_codes
from pricelearn.offers.misleading import copies, odd_prices
from pricelearn.offers.quoted import TRIM, QuotedPrices
from pricelearn.offers.time_feature import TimeFeature
from pricelearn.offers.usable import left_out_message, selection_doubts, usable_rows
from pricelearn.tabular.files import Source, source_name
from pricelearn.tabular.settings import MOST_CATEGORIES, Reading
from pricelearn.tabular.table import cell_text, plain_name

FEWEST_OFFERS, FEWEST_OF_EACH = 30, 5
# A table of counts with fewer rows is dealt into this many, so that some can be held out.
FEWEST_COUNTED_ROWS, DEALT_ROWS = 50, 600


class ReadLog(NamedTuple):
    log: Log
    columns: LogColumns
    every_row: pd.DataFrame  # the features of all of the file's rows, usable or not
    findings: list[Finding]


def read_log(
    source: Source, roles: Roles, limits: Limits, reading: dict[str, Any], trim: float = TRIM
) -> ReadLog:
    name, settings = source_name(source), Reading.checked(reading, "reading the log")
    with reader_findings(name) as findings:
        columns = read_log_columns(source, roles, limits, settings)
    with naming(name):
        rows, left_out = _usable(columns, roles, findings)
        _check(rows, columns, roles)
        rows = _dealt_out(rows) if roles.offers and len(rows) < FEWEST_COUNTED_ROWS else rows
        shares = (rows["price"] / rows["reference"]).round(9).to_numpy()
        every_row = _features(columns, rows.index, shares, roles)
        features = every_row.loc[rows.index]
        encoder = _encoder(features, shares, roles)
        X = encoder.encode(features)[0]
        ids = None if columns.customer_ids is None else columns.customer_ids.loc[rows.index]
        groups = row_groups(shares, ids, features.get(roles.date))
        setters = price_setting_rows(groups, shares)
        quoted = QuotedPrices.of(X[setters], shares[setters], trim)
        kept = _without_mistakes(rows, X, quoted.is_odd(X, shares), roles, left_out, findings)
        rows, features, X, groups = rows[kept], features[kept], X[kept], groups[kept]
        _check(rows, columns, roles)
    if left_out:
        findings.append(Finding(Kind.READING, left_out_message(left_out)))
    cost_is_added = isinstance(roles.cost, str) and _is_added(roles.cost, columns, roles)
    reader = CustomerReader(
        encoder=encoder,
        date_orders=columns.date_orders,
        decimal=settings.decimal,
        met_decimal_comma=columns.met_decimal_comma,
        last_is_cost=cost_is_added,
        encoding=columns.table.encoding,
        meanings=columns.meanings,
    )
    labels, reference = encoder.label_codes(features), rows["reference"].to_numpy()
    log = Log(
        roles=roles,
        reader=reader,
        quoted=quoted,
        features=features,
        customers=Customers.of_features(X, labels, reference, quoted),
        prices=rows["price"].to_numpy(),
        offers=rows["offers"].to_numpy(),
        sold=(rows["sold"] / rows["offers"]).to_numpy(),
        sales=(rows["units"] / rows["offers"]).to_numpy(),
        groups=pd.factorize(groups)[0],
        amounts={n: values.loc[rows.index].to_numpy() for n, values in columns.amounts.items()},
        left_out=left_out,
    )
    return ReadLog(log, columns, every_row, findings)


def _usable(
    columns: LogColumns, roles: Roles, findings: list[Finding]
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The price, reference price and outcomes of the rows that have all that is needed."""
    outcomes = columns.outcomes
    reference = columns.amounts.get(roles.reference_price or "")
    if reference is not None:
        reference = reference.where(reference > 0)
    prices = discounted(columns.prices, reference, roles) if roles.discount else columns.prices
    offers = outcomes["offers"].where(outcomes["offers"] > 0)
    share_sold = outcomes["sold"] / offers
    prices, about_zeros = with_zeros_kept(prices, share_sold, roles)
    needed = {
        roles.price: columns.prices,
        roles.accepted: outcomes["sold"],
        roles.units: outcomes["units"],
        roles.offers: offers,
        roles.reference_price: reference,
        roles.date: columns.features.get(roles.date),
        **{name: columns.amounts.get(str(name)) for name in (roles.cost, roles.propensity)},
    }
    named = pd.DataFrame({name: values for name, values in needed.items() if isinstance(name, str)})
    usable, left_out = usable_rows(named, prices)
    findings += about_zeros + selection_doubts(share_sold, usable)
    rows = outcomes.assign(price=prices, reference=1.0 if reference is None else reference)
    rows = rows.loc[usable]
    if reference is not None:
        rows["price"] = unrounded(rows["price"].to_numpy(), rows["reference"].to_numpy())
    return rows, left_out


def _check(rows: pd.DataFrame, columns: LogColumns, roles: Roles) -> None:
    offers, sales = int(rows["offers"].sum()), int(rows["sold"].sum())
    # Where quantities are told, a log in which everyone bought still shows what a price does.
    refusals = FEWEST_OF_EACH if roles.units else offers - sales
    if offers < FEWEST_OFFERS or min(sales, refusals) < FEWEST_OF_EACH:
        raise InputError(
            f"column {roles.accepted or roles.units!r} has {sales:,} sale(s) in {offers:,} usable "
            f"offer(s); advice needs {FEWEST_OFFERS} rows, with {FEWEST_OF_EACH} sales and "
            f"{FEWEST_OF_EACH} refusals. A log of sales alone needs their quantities, in --units"
        )
    if isinstance(roles.cost, str):
        _refuse(columns.amounts[roles.cost][rows.index] < 0, roles.cost, "the cost is negative")
    if roles.propensity:
        wrong = columns.amounts[roles.propensity][rows.index] <= 0
        _refuse(wrong, roles.propensity, "the propensity is not positive")


def _refuse(wrong: pd.Series, column: str, fault: str) -> None:
    if wrong.any():
        raise InputError(f"column {column!r}, row {wrong.idxmax()}: {fault}")


def _dealt_out(rows: pd.DataFrame) -> pd.DataFrame:
    """Each row's offers, and its sales among them, dealt at random into several rows."""
    rng, parts = np.random.default_rng(0), []
    for number, row in rows.iterrows():
        offers = max(round(row["offers"]), 1)
        count = min(DEALT_ROWS // len(rows), offers)
        sizes = offers // count + (np.arange(count) < offers % count)
        sold = rng.multivariate_hypergeometric(sizes, min(round(row["sold"]), offers))
        units = sold * row["units"] / max(sold.sum(), 1)
        dealt = {**row, "offers": sizes, "sold": sold, "units": units}
        parts.append(pd.DataFrame(dealt, [number] * count, dtype=float))
    return pd.concat(parts)


def _features(columns: LogColumns, usable: pd.Index, shares: Array, roles: Roles) -> pd.DataFrame:
    """Prices and valuations often follow a reference price or a cost, so those count too."""
    features, reference = columns.features.copy(), roles.reference_price
    for name, values in columns.features.items():
        if name != roles.date and are_codes(values.loc[usable], shares):
            features[name] = values.map(cell_text, na_action="ignore").astype("category")
    if reference and plain_name(reference) not in map(plain_name, features):
        features[reference] = columns.amounts[reference]
    if isinstance(roles.cost, str) and _is_added(roles.cost, columns, roles):
        features[roles.cost] = columns.amounts[roles.cost]
    return features


def _is_added(cost: str, columns: LogColumns, roles: Roles) -> bool:
    return plain_name(cost) not in map(plain_name, [*columns.features, roles.reference_price])


def _encoder(features: pd.DataFrame, shares: Array, roles: Roles) -> Encoder:
    def coded(name: str, values: pd.Series) -> AnyFeature:
        if name == roles.date:
            return TimeFeature.of(name, values)
        if values.dtype != "category" or values.nunique() <= MANY_LABELS:
            return Feature.of(name, values)
        if values.nunique() > max(MOST_CATEGORIES, MOST_DISTINCT * len(values)):
            raise InputError(
                f"column {name!r} has {values.nunique():,} distinct text values, nearly one for "
                "each row, so nothing can be learnt from it: leave the feature out"
            )
        return LabelFeature.of(name, values, shares)

    return Encoder.of([coded(*column) for column in features.items()], len(features))


def _without_mistakes(
    rows: pd.DataFrame,
    X: Array,
    odd: Array,
    roles: Roles,
    left_out: dict[str, int],
    findings: list[Finding],
) -> Array:
    """Which rows are neither `odd` in price nor a copy. The others are added to the accounts."""
    if odd.any():
        findings.append(Finding(Kind.READING, odd_prices(rows["price"][odd]), roles.price))
        left_out["odd price"] = int(odd.sum())
    if roles.offers:
        return ~odd
    copied = copies(X, rows["price"].to_numpy(), rows["units"].to_numpy()) & ~odd
    if copied.any():
        left_out["exact copy of an earlier row"] = int(copied.sum())
    return ~(odd | copied)
