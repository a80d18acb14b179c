"""Development markets with few customers, rare sales, many features or two kinds of buyer."""

import numpy as np
from kinds import normal
from markets import cube, rolling
from scipy import special

from pricelearn.comparison.markets.trade import CurveMarket


def logit(d, top, draw, mean, width):
    return CurveMarket(d, top, draw, lambda X, prices: special.expit((mean(X) - prices) / width))


def plain(top):
    return logit(4, top, cube(4), lambda X: 22 + X @ [12, 6, -9, 0], 3.2)


def tight_chances(X, prices):
    return special.ndtr((3 + 2.5 * X[:, 0] - prices) / 0.7)


def tickets_chances(X, prices):
    return special.gammaincc(4, prices / 6)


def skewed_chances(X, prices):
    typical = 30 * np.exp(X @ [0.3, -0.2, 0.1])
    return special.ndtr(np.log(typical / np.maximum(prices, 1e-9)) / 0.3)


def coupon_chances(X, prices):
    return special.expit(X @ [0.8, 0.5, -0.7, 0, 0] - 1.5 - prices / 4)


def lead_chances(X, prices):
    return special.ndtr(0.25 * X[:, 0] - 0.15 * X[:, 1] - 0.1 - prices / 130)


def onlooker_chances(X, prices):
    interested = 0.07 + 0.25 * X[:, 0]
    return interested * special.expit((19 + 15 * X[:, 1] + 8 * X[:, 2] * X[:, 3] - prices) / 1.9)


def faint(d):
    """Features that all but cancel out, and noise with a floor and a ceiling."""
    weights = np.abs(np.sin(np.arange(d) ** 2))

    def chances(X, prices):
        gaps = X @ (3.2 * weights / weights.sum()) - prices
        return np.where(np.abs(gaps) < 1.3, special.expit(gaps / 1.1), gaps > 0)

    return CurveMarket(d, 10, cube(d), chances)


def wholesale_chances(X, prices):
    bulk = special.expit(5 * X[:, 1] + 2 * X[:, 3] - 4.3)
    return bulk * special.ndtr((14 - prices) / 1.2) + (1 - bulk) * special.ndtr(
        (5.5 - prices) / 0.6
    )


def students_chances(X, prices):
    staff = special.expit(1.5 * X[:, 0] - 0.8 * X[:, 1] - 0.7)
    return staff * special.expit((120 - prices) / 6) + (1 - staff) * special.expit(
        (52 - prices) / 4
    )


# Each with its number of customers.
SHORT = {
    "plain": (plain(60), 200),
    "plain_loose": (plain(900), 500),
    "tight": (CurveMarket(1, 8, cube(1), tight_chances), 500),
    "tickets": (CurveMarket(1, 60, lambda rng, n: np.ones((n, 1)), tickets_chances), 500),
    "skewed": (CurveMarket(3, 150, normal(3), skewed_chances), 500),
    "curved": (rolling(35), 1000),
    "four_of_forty": (
        logit(40, 30, normal(40), lambda X: 12 + X[:, 3:7] @ [2, -1.5, 1, 0.8], 1.3),
        500,
    ),
    "coupons": (CurveMarket(5, 20, cube(5), coupon_chances), 2000),
    "leads": (CurveMarket(2, 300, normal(2), lead_chances), 2000),
    "faint_12": (faint(12), 2000),
    "faint_80": (faint(80), 8000),
    "steep": (logit(2, 9, normal(2), lambda X: 4 + X @ [3, -3.5] + X[:, 0] * X[:, 1], 0.5), 5000),
    "onlookers": (CurveMarket(4, 60, cube(4), onlooker_chances), 12_000),
    "wholesale": (CurveMarket(4, 20, cube(4), wholesale_chances), 20_000),
    "students": (CurveMarket(3, 180, normal(3), students_chances), 20_000),
}


def seldom(number):
    """One of a family in which 5% to 25% buy at the best price, which lies near 10."""
    rng = np.random.default_rng(number)
    d = rng.integers(1, 7)
    effects, height = rng.normal(0, 1.2 / d**0.5, d), rng.uniform(-1.8, 0)

    def logistic(X, prices):
        return special.expit((X - 0.5) @ effects + height - prices / 9)

    def probit(X, prices):
        return special.ndtr(0.5 * ((X - 0.5) @ effects + height) - prices / 15)

    return CurveMarket(d, rng.uniform(20, 80), cube(d), (logistic, probit)[number % 2])
