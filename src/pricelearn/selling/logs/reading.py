"""From a file to a `Log`: blanks in features are kept, and unusable rows are left out."""

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, naming
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.encoder import Encoder
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.groups import price_setting_rows, row_groups
from pricelearn.selling.logs.guessing import label_field
from pricelearn.selling.logs.label_feature import are_codes
from pricelearn.selling.logs.log import Log
from pricelearn.selling.logs.log_file import LogFile, read_log_file
from pricelearn.selling.logs.logged_prices import is_free, logged_prices, unrounded
from pricelearn.selling.logs.mistakes import copies, named_rows, odd_dates, placeholders
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.schema import Schema
from pricelearn.selling.logs.spellings import with_spellings_kept_apart
from pricelearn.selling.logs.totals import total_rows
from pricelearn.selling.pricing.quoted import TRIM, QuotedPrices
from pricelearn.tabular.files import Source
from pricelearn.tabular.settings import Reading
from pricelearn.tabular.usable import UsableRows, left_out_message

FEWEST_OFFERS, FEWEST_OF_EACH = 30, 5
# A table of counts with fewer rows is dealt into this many, so that some can be held out.
FEWEST_COUNTED_ROWS, DEALT_ROWS = 50, 600
# More rows than hold so many of each outcome would add little but time and memory.
ENOUGH_ROWS, ENOUGH_OF_EACH = 300_000, 20_000
# NumPy deals no more offers than this without replacement.
MOST_DEALT = 10**9 - 1


class TooFewOffersError(InputError):
    """The log has too few usable offers, sales or refusals to be fitted."""


def read_log(
    source: Source,
    roles: Roles,
    limits: LimitSettings,
    reading: dict[str, object],
    trim: float = TRIM,
) -> Log:
    """`trim` is the share of prices at each end that is not counted to a customer's range."""
    file = read_log_file(source, roles, limits, Reading.checked(reading, "reading the log"))
    with naming(file.name):
        log = usable_log(file, trim)
        offers = log.offers[log.is_paid]
        _check_size(offers, offers * log.sold[log.is_paid], log.roles, log.left_out)
    if log.left_out:
        log.findings.append(Finding(Severity.NOTE, left_out_message(log.left_out)))
    return log


def usable_log(file: LogFile, trim: float = TRIM) -> Log:
    roles = file.roles
    prices, findings = logged_prices(file)
    usable = UsableRows(prices.index)
    usable.leave_out("row of totals", total_rows(file))
    offered = usable.index
    _leave_out_incomplete(usable, file, prices, findings)
    doubts = usable.doubts((file.quotes["sold"] / file.quotes["offers"])[offered])
    findings += [Finding(Severity.DOUBT, doubt) for doubt in doubts]
    all_shares = prices / file.values.get(roles.reference_price, 1)
    file = with_spellings_kept_apart(file, all_shares[usable.index])
    quotes = _quotes(file, prices, usable.index)
    enough = _enough_rows(quotes)
    usable.leave_out(f"beyond a random {enough:,}, which are enough", quotes.index[enough:])
    offered = offered.difference(quotes.index[enough:])
    quotes = quotes.iloc[:enough].copy()
    shares = (quotes["price"] / quotes["reference"]).round(9).to_numpy()
    # A free offer says nothing of a product's level of price.
    levels = np.where(shares > 0, shares, np.median(shares[shares > 0]))
    file = _with_codes_as_labels(file, quotes.index, levels)
    features = file.values.loc[quotes.index, file.features]
    encoder = Encoder.for_log(features, levels, roles.date)
    X, labels = encoder.encode(features)[0], encoder.label_codes(features)
    sold = (quotes["sold"] / quotes["offers"]).to_numpy()
    grouped_by, groups = row_groups(file, quotes.index, shares, sold)
    setters = price_setting_rows(groups, shares)
    quoted = QuotedPrices.of(X[setters], shares[setters], trim)

    odd = quotes["price"][(shares > 0) & quoted.is_odd(X, levels)]
    usable.leave_out("odd price", odd.index)
    findings += named_rows(odd, "price(s) lie far from those of similar customers")
    if not roles.offers:
        copied = copies(X, quotes["price"].to_numpy(), quotes["units"].to_numpy())
        usable.leave_out("exact copy of an earlier row", quotes.index[copied])
    if not (kept := quotes.index.isin(usable.index)).all():
        quotes, X, labels, groups = quotes[kept], X[kept], labels[kept], groups[kept]
    discarded = all_shares[offered.difference(usable.index)]
    return Log(
        file=file,
        schema=Schema(roles, file.limits, file.fields, encoder, file.notation),
        quoted=quoted,
        rows=quotes.index,
        customers=Customers.of(X, labels, quotes["reference"].to_numpy(), quoted),
        prices=quotes["price"].to_numpy(),
        offers=quotes["offers"].to_numpy(),
        sold=(quotes["sold"] / quotes["offers"]).to_numpy(),
        sales=(quotes["units"] / quotes["offers"]).to_numpy(),
        groups=pd.factorize(groups)[0],
        grouped_by=grouped_by,
        left_out=usable.left_out,
        discarded=discarded[np.isfinite(discarded) & (discarded > 0)],
        findings=file.findings + findings,
    )


def _leave_out_incomplete(
    usable: UsableRows, file: LogFile, prices: pd.Series, findings: list[Finding]
) -> None:
    """A date that is left out is added to the `findings`."""
    roles, quotes, values = file.roles, file.quotes, file.values
    if roles.reference_price:
        usable.need(roles.reference_price, values[roles.reference_price].where(lambda v: v > 0))
    if roles.offers:
        usable.need(roles.offers, quotes["offers"].where(lambda offers: offers > 0))
    amounts = {roles.price: quotes["price"], roles.units: quotes["units"]}
    amounts |= {
        name: values[name] for name in (roles.cost, roles.reference_price) if isinstance(name, str)
    }
    for name, own in amounts.items():
        usable.leave_out(f"nines in place of {name}", placeholders(own))
    usable.need(roles.price, prices)
    usable.need(roles.accepted or roles.units, quotes["sold"])
    usable.need(roles.units, quotes["units"])
    for role in (roles.date, roles.cost, roles.propensity):
        if isinstance(role, str):
            usable.need(role, values[role])
    usable.need_positive_price(prices.mask(is_free(file, prices), 1))
    if roles.date:
        odd = odd_dates(values[roles.date][usable.index])
        usable.leave_out("odd date", odd.index)
        findings += named_rows(odd, "date(s) lie far from all the others")
    if isinstance(roles.cost, str):
        _refuse(values[roles.cost][usable.index] < 0, "the cost is negative")
    if roles.propensity:
        _refuse(values[roles.propensity][usable.index] <= 0, "the propensity is not positive")
    paid = quotes.loc[usable.index][prices[usable.index] > 0]
    _check_size(paid["offers"], paid["sold"], roles, usable.left_out)


def _refuse(wrong: pd.Series, fault: str) -> None:
    if wrong.any():
        raise InputError(f"column {wrong.name!r}, row {wrong.idxmax()}: {fault}")


def _check_size(offers: Array, sold: Array, roles: Roles, left_out: dict[str, int]) -> None:
    count, sales = round(offers.sum()), round(sold.sum())
    # Where quantities are told, a log in which everyone bought still shows what a price does.
    refusals = FEWEST_OF_EACH if roles.units else count - sales
    if count < FEWEST_OFFERS or min(sales, refusals) < FEWEST_OF_EACH:
        cause = "A log of sales alone needs their quantities, in --units"
        if left_out:
            cause = f"There are {left_out_message(left_out)}. {cause}"
        raise TooFewOffersError(
            f"column {roles.accepted or roles.units!r} has {sales:,} sale(s) in {count:,} usable "
            f"offer(s); advice needs {FEWEST_OFFERS} rows, with {FEWEST_OF_EACH} sales and "
            f"{FEWEST_OF_EACH} refusals. {cause}"
        )


def _quotes(file: LogFile, prices: pd.Series, rows: pd.Index) -> pd.DataFrame:
    """The price, reference price and outcomes of these rows, in the order of a `Log`."""
    quotes = file.quotes.assign(price=prices, reference=1.0).loc[rows]
    if file.roles.reference_price:
        quotes["reference"] = file.values[file.roles.reference_price]
        quotes["price"] = unrounded(quotes["price"].to_numpy(), quotes["reference"].to_numpy())
    quotes = quotes.iloc[_sorted_by_content(file, rows)]
    if file.roles.offers and len(quotes) < FEWEST_COUNTED_ROWS:
        quotes = _dealt_out(quotes)
    return quotes.iloc[np.random.default_rng(0).permutation(len(quotes))]


def _enough_rows(quotes: pd.DataFrame) -> int:
    rarer = min(quotes["sold"].sum(), (quotes["offers"] - quotes["sold"]).sum())
    return max(ENOUGH_ROWS, int(ENOUGH_OF_EACH * len(quotes) / max(rarer, 1)))


def _sorted_by_content(file: LogFile, rows: pd.Index) -> Array:
    """By price and outcome, and then by customer. No column's unit matters."""
    columns = [file.values[name] for name in file.features]
    if file.roles.customer_id:
        columns.append(file.table.columns[file.roles.customer_id].cells)
    customers = np.zeros(len(rows), np.uint64)
    for column in columns:
        ranks = pd.factorize(column.loc[rows], sort=True)[0]
        customers = pd.util.hash_array(customers + ranks.astype(np.uint64))
    quotes = file.quotes.loc[rows]
    return np.lexsort([customers, *(quotes[name] for name in ("units", "sold", "offers", "price"))])


def _dealt_out(quotes: pd.DataFrame) -> pd.DataFrame:
    """Each row's offers, and its sales among them, dealt at random into several rows."""
    rng, parts = np.random.default_rng(0), []
    for number, row in quotes.iterrows():
        offers = max(round(row["offers"]), 1)
        sales = min(round(row["sold"]), offers)
        count = min(DEALT_ROWS // len(quotes), offers)
        sizes = offers // count + (np.arange(count) < offers % count)
        if offers <= MOST_DEALT:
            sold = rng.multivariate_hypergeometric(sizes, sales)
        else:
            sold = np.minimum(rng.multinomial(sales, sizes / offers), sizes)
        units = sold * row["units"] / max(sold.sum(), 1)
        dealt = {**row, "offers": sizes, "sold": sold, "units": units}
        parts.append(pd.DataFrame(dealt, [number] * count, dtype=float))
    return pd.concat(parts)


def _with_codes_as_labels(file: LogFile, rows: pd.Index, shares: Array) -> LogFile:
    """Only the prices can tell article numbers from amounts."""
    for name in file.plain_features:
        if are_codes(file.values[name].loc[rows], shares):
            file = file.with_field(name, label_field(file.table.columns[name]))
    return file
