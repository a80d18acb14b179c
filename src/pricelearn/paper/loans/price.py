"""The price of a loan: the present value of its payments, less the amount lent."""

import numpy as np

from pricelearn.core.arrays import Array

MONTHLY_DISCOUNT = 0.0012


def annuity(monthly_rate: Array | float, term: Array) -> Array:
    """The present value of one unit paid at the end of each month."""
    rate = np.asarray(monthly_rate, dtype=float)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(rate == 0, term, -np.expm1(-term * np.log1p(rate)) / rate)


def monthly_payment(amount: Array, annual_percent: Array, term: Array) -> Array:
    return amount / annuity(annual_percent / 1200, term)


def loan_price(
    amount: Array, payment: Array, term: Array, monthly_discount: float = MONTHLY_DISCOUNT
) -> Array:
    """Section 4.2: p = payment * (sum over t = 1..term of (1 + rate)^-t) - amount."""
    return payment * annuity(monthly_discount, term) - amount
