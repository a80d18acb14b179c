"""Development markets in which the features change the shape of demand, or trend with time."""

import numpy as np
import pandas as pd
from markets import cube, normals
from scipy import special

from pricelearn.comparison.markets.trade import CurveMarket
from pricelearn.simulation.replay import ReplayMarket


def normal(d):
    return lambda rng, n: rng.normal(size=(n, d))


def heavy(d):
    return lambda rng, n: rng.standard_t(4, size=(n, d))


def humps(prices, *parts):
    """The share of valuations above each price, from (share, mean, standard deviation) triples."""
    return normals(*parts).sf(prices)


def terraces(X, prices):
    base = np.interp(prices, [5, 14, 22, 45], [1, 0.55, 0.4, 0])
    return base ** np.exp((X - 0.5) @ [2, -1.5, 1, 0])


def twin_hazards(X, prices):
    return humps(prices, (0.68, 5, 0.6), (0.32, 10.5, 0.9)) ** np.exp(X @ [0.5, -0.4, 0.3, 0.2])


def triple_hazards(X, prices):
    base = humps(prices, (0.5, 20, 2.5), (0.3, 38, 3), (0.2, 62, 5))
    return base ** np.exp(X @ [0.3, 0.3, -0.2, 0.2, 0.1, 0, 0])


def two_kinds(X, prices):
    x = X.T
    business = special.expit(5 * x[0] - 3 * x[1] - 1.7)
    return humps(prices, (1 - business, 8 + 2 * x[2], 1), (business, 19 + 3 * x[1], 2))


def three_kinds(X, prices):
    x = X.T
    shares = special.softmax([0.7 + 0 * x[0], 1.1 * x[0], x[1] - 0.5 * x[2] - 0.5], axis=0)
    return humps(prices, (shares[0], 2, 0.25), (shares[1], 4, 0.4), (shares[2], 7, 0.5))


def sized_kinds(X, prices):
    x = X.T
    loyal = special.expit(1.3 * x[0] - 0.6 * x[1] ** 2 - 0.2)
    logs = np.log(np.maximum(prices, 1e-9)) - 0.25 * x[2]
    return humps(logs, (1 - loyal, 2, 0.13), (loyal, 2.9, 0.13))


def crossed_kinds(X, prices):
    """The kind of buyer depends on a product of features."""
    keen = special.expit(12 * (X[:, 0] - 0.5) * (X[:, 1] - 0.5) - 0.5)
    return humps(prices, (1 - keen, 10, 1.2), (keen, 23, 2))


def still_humps(X, prices):
    return humps(prices, (0.7, 6, 0.8), (0.3, 13, 1))


def still_terraces(X, prices):
    return np.interp(prices, [2, 7, 20], [1, 0.45, 0])


def window_shoppers(X, prices):
    x = X.T
    return (0.33 - 0.27 * x[1]) * special.expit((11 + 5 * x[0] ** 2 + 6 * x[2] - prices) / 1.1)


KINDS = {
    "terraces": CurveMarket(4, 50, cube(4), terraces),
    "twin_hazards": CurveMarket(4, 18, normal(4), twin_hazards),
    "triple_hazards": CurveMarket(7, 90, heavy(7), triple_hazards),
    "two_kinds": CurveMarket(3, 32, cube(3), two_kinds),
    "three_kinds": CurveMarket(4, 10, normal(4), three_kinds),
    "sized_kinds": CurveMarket(3, 60, normal(3), sized_kinds),
    "crossed_kinds": CurveMarket(3, 35, cube(3), crossed_kinds),
    "still_humps": CurveMarket(4, 20, normal(4), still_humps),
    "still_terraces": CurveMarket(6, 24, heavy(6), still_terraces),
    "window_shoppers": CurveMarket(3, 32, cube(3), window_shoppers),
}


def gadgets(rows=7000, months=30):
    """A made-up table in date order. Gadgets get better, while a given one gets cheaper."""
    rng = np.random.default_rng(0)
    age = np.arange(rows) * months // rows / months
    storage = 2 ** np.rint(4 + 2.5 * age + rng.normal(0, 0.8, rows))
    battery = rng.lognormal(2 + 0.8 * age, 0.3)
    cameras = 1 + rng.binomial(3, 0.1 + 0.5 * age)
    branded = rng.random(rows) < 0.7
    worth = 40 * storage**0.25 * battery**0.3 * 1.08**cameras * 1.15**branded
    prices = worth * rng.lognormal(-1.1 * age, 0.11)
    columns = {"storage": storage, "battery": battery, "cameras": cameras, "branded": branded}
    return ReplayMarket(pd.DataFrame(columns | {"price": prices}), ordered=True)


def lodgings(rows=12_000):
    """A made-up table in date order, with a strong season that also changes who comes."""
    rng = np.random.default_rng(0)
    day = np.arange(rows) // 30
    season = np.sin(day / 55 + 1)
    guests = 1 + rng.binomial(4, 0.3 + 0.15 * season)
    notice = rng.gamma(1.5, 40 + 25 * season)
    channel = rng.choice(4, rows, p=[0.5, 0.25, 0.2, 0.05])
    is_group = rng.random(rows) < 0.12 + 0.1 * np.sin(day**2)
    # Groups pay by contract, and hardly feel the season.
    swing = 0.55 * season + 0.1 * (day % 7 > 4) + 0.5 * (day % 180 > 176)
    worth = 60 * guests**0.4 * (1 + notice) ** -0.06 * np.array([1, 1.15, 0.85, 0.7])[channel]
    prices = worth * np.exp(np.where(is_group, 0.3, 1) * swing + 0.13 * rng.standard_t(4, rows))
    columns = {"guests": guests, "notice": notice, "channel": channel.astype(str)}
    return ReplayMarket(pd.DataFrame(columns | {"group": is_group, "price": prices}), ordered=True)
