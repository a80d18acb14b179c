"""The price that each row was quoted, where the log holds discounts, zeros or rounded shares."""

import numpy as np
import pandas as pd

from pricelearn.advice.column_names import DISCOUNT, mentions
from pricelearn.advice.log import FEWEST_PER_RUNG, ON_RUNGS
from pricelearn.advice.roles import Roles
from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.offers.doubts import slope_score
from pricelearn.offers.findings import Finding, Kind

# Without a reference price, discounts are taken from this, so prices are percents of the full one.
FULL_PRICE = 100.0
# Models work with logarithms, so a free offer counts as this share of the lowest price paid.
NEARLY_FREE = 0.01
# Discounts off a reference price are usually multiples of this share.
DISCOUNT_STEP = 0.005


def discounted(discounts: pd.Series, reference: pd.Series | None, roles: Roles) -> pd.Series:
    full = FULL_PRICE if reference is None else reference
    if roles.discount == "amount":
        return full - discounts
    whole = 100 if roles.discount == "percent" else 1
    if (too_large := discounts > whole).any():
        raise InputError(
            f"column {roles.price!r}, row {too_large.idxmax()}: a discount given as a "
            f"{roles.discount} cannot be above {whole}"
        )
    return full * (1 - discounts / whole)


def as_discounts(prices: Array, reference: Array, roles: Roles) -> Array:
    """The inverse of `discounted`."""
    full = reference if roles.reference_price else FULL_PRICE
    if roles.discount == "amount":
        return (full - prices).round(6)
    return (1 - prices / full).round(4) * (100 if roles.discount == "percent" else 1)


def with_zeros_kept(
    prices: pd.Series, sold: pd.Series, roles: Roles
) -> tuple[pd.Series, list[Finding]]:
    """Zeros are kept if they are a group that was tested, and not a stand-in for a blank."""
    paid, is_zero = (prices > 0) & sold.notna(), (prices == 0) & sold.notna()
    if paid.sum() < FEWEST_PER_RUNG:
        return prices, []
    cheapest = sold[paid & (prices <= prices[paid].quantile(1 / 3))]
    has_group = is_zero.sum() >= FEWEST_PER_RUNG
    sells_less = has_group and _is_clearly_below(sold[is_zero], cheapest)
    no_features = np.zeros((paid.sum(), 1))
    slope = slope_score(no_features, prices[paid].to_numpy(), sold[paid].to_numpy())
    is_named_so = mentions(roles.price, DISCOUNT) and not mentions(roles.price, "price")
    behaves_so = has_group and sold[is_zero].any() and (sells_less or slope > 2)
    are_discounts = (is_named_so or behaves_so) and slope > -2 and not roles.discount
    if has_group and (are_discounts or not sells_less):
        prices = prices.mask(is_zero, NEARLY_FREE * prices[paid].min())
    if not are_discounts:
        return prices, []
    message = (
        f"the column {roles.price!r} looks like a discount and not a price, since larger values do "
        "not sell less. If it is one, add --discount percent, --discount share or --discount amount"
    )
    return prices, [Finding(Kind.LOOKS_LIKE_DISCOUNTS, message, roles.price)]


def _is_clearly_below(outcomes: pd.Series, others: pd.Series) -> bool:
    error = np.sqrt(outcomes.var() / len(outcomes) + others.var() / len(others))
    return bool(outcomes.mean() < others.mean() - 2 * error)


def unrounded(prices: Array, reference: Array) -> Array:
    """If the prices are round shares of the reference price but for their own rounding, those."""
    shares = np.round(prices / reference / DISCOUNT_STEP) * DISCOUNT_STEP
    rounding = 0.005 if (prices % 1).any() else 0.5
    fits = (np.abs(shares * reference - prices) <= 1.001 * rounding) & (shares > 0)
    # Prices so small that any share would fit prove nothing.
    is_telling = np.median(reference) * DISCOUNT_STEP > 4 * rounding
    if fits.mean() < ON_RUNGS or not (is_telling or len(np.unique(shares)) <= 20):
        return prices
    return np.where(fits, shares.round(9) * reference, prices)
