"""Rows that were left out more often at some prices than at others.

The rest then give a false picture of how sales fall with price, as when lost quotes stay blank.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array, standardised
from pricelearn.core.slopes import slope
from pricelearn.selling.logs.checks.evidence import SAMPLE_ROWS, Evidence
from pricelearn.selling.logs.checks.quotes import CLEAR, FEWEST_ROWS
from pricelearn.selling.logs.findings import Finding, Severity
from pricelearn.selling.logs.log import Log

# It matters once the share left out moves, over prices, by this much of the share that sold.
LEAST_GAP = 0.05
BANDS = 3


class Offers(NamedTuple):
    X: Array
    offsets: Array
    sold: Array  # NaN where the outcome is not known
    is_left_out: Array

    def take(self, rows: Array) -> "Offers":
        return Offers(*(values[rows] for values in self))


def rows_left_out_by_price(evidence: Evidence) -> Iterator[Finding]:
    log = evidence.log
    if log.discarded.empty:
        return
    offers = _offers_within_range(log)
    kinds = {"sales": offers.take(offers.sold > 0), "refusals": offers.take(offers.sold == 0)}
    for kind, own in ({"offers": offers} | kinds).items():
        if _depends_on_price(own, LEAST_GAP * log.mean(log.sold)):
            bands = np.ceil(BANDS * pd.Series(own.offsets.round(2)).rank(pct=True))
            shares = pd.Series(own.is_left_out).groupby(bands).mean()
            message = (
                f"whether a row was left out goes with its price: {shares.min():.0%} of the {kind} "
                f"at some prices were left out, and {shares.max():.0%} at others. The rest may "
                "give a false picture of how sales fall with price. Complete those rows, and "
                "record an offer that was never taken up as a refusal"
            )
            yield Finding(Severity.DOUBT, message)
            return


def _depends_on_price(offers: Offers, least_gap: float) -> bool:
    """Along a line or a bend, among similar customers."""
    if len(offers.X) < FEWEST_ROWS or not 0 < offers.is_left_out.mean() < 1:
        return False
    X, line = standardised(offers.X), offers.offsets
    for guide, controls in [(line, [X]), (line**2, [X, line])]:
        found = slope(offers.is_left_out, guide, *controls)
        if abs(found.score) > CLEAR and abs(found.value) * np.ptp(guide) > least_gap:
            return True
    return False


def _offers_within_range(log: Log) -> Offers:
    """A sample of the file's rows, used or not, whose price is like those of similar customers."""
    used = pd.Series(log.shares, log.rows)[log.is_paid & ~log.rows.duplicated()]
    step = 1 + (len(used) + len(log.discarded)) // (2 * SAMPLE_ROWS)
    shares = pd.concat([used.iloc[::step], log.discarded.sort_values().iloc[::step]])
    X = log.schema.encoder.encode(log.file.values.loc[shares.index])[0]
    # Only a missing date is left blank by the encoder.
    X = np.where(np.isnan(X), np.nanmean(X, axis=0), X)
    quoted, prices = log.quoted.range(X), shares.to_numpy()
    sold = log.file.quotes["sold"][shares.index].to_numpy()
    offers = Offers(X, np.log(prices / quoted.usual), sold, ~shares.index.isin(used.index))
    return offers.take(~quoted.excludes(prices))
