"""The paper's four policies against Algorithm 1 written plainly, with none of the package's code.

It takes the random prices of the run that it is compared with, and finds each other price by a
search over a grid, where the package uses Newton's method.
"""

from math import comb

import numpy as np
import pytest
from scipy import stats

from pricelearn import make_market, make_policy, simulate

D, B, FIRST_EPISODE, EPISODES = 3, 6.5, 200, 4


def dnn(X, y, queries, s):
    n = len(X)
    weights = [comb(n - i, s - 1) / comb(n, s) for i in range(1, n + 1)]
    return np.array([y[np.argsort(((X - x) ** 2).sum(axis=1))] @ weights for x in queries])


def dnn_mean(X, y, queries):
    return dnn(X, y, queries, round(len(X) ** (D / (D + 4))))


def tdnn_mean(X, y, queries):
    s = round(len(X) ** (D / (D + 8)))
    first = 1 / (1 - 2 ** (2 / D))
    return first * dnn(X, y, queries, s) + (1 - first) * dnn(X, y, queries, 2 * s)


def linear_mean(X, y, queries):
    return np.c_[np.ones(len(queries)), queries] @ np.linalg.lstsq(np.c_[np.ones(len(X)), X], y)[0]


def kernel_survival(offsets, sold):
    z = np.linspace(-1, 1, 801)
    u = (z[:, None] - offsets) / (6 * len(sold) ** (-1 / 5))
    kernel = (1 - 11 * u**2 / 3) * np.maximum(1 - u**2, 0) ** 3
    return z, np.clip(kernel @ sold / kernel.sum(axis=1), 0, 1)


def gaussian_survival(offsets, sold):
    scales, z = np.geomspace(0.1, 20, 1000), np.linspace(-B, B, 2001)
    likelihoods = stats.norm.logcdf((1 - 2 * sold) * offsets / scales[:, None]).sum(axis=1)
    return z, stats.norm.sf(z / scales[likelihoods.argmax()])


def algorithm1(X, random_prices, outcomes, mean, survival):
    prices, start = random_prices.copy(), 0
    for episode in range(EPISODES):
        length = FIRST_EPISODE * 2**episode
        explore = slice(start, start + int((D * length) ** (5 / 7)))
        commit, start = slice(explore.stop, start + length), start + length
        sold = 1.0 * outcomes[explore]
        z, chances = survival(prices[explore] - mean(X[explore], B * sold, X[explore]), sold)
        candidates = np.clip(mean(X[explore], B * sold, X[commit])[:, None] + z, 0, B)
        prices[commit] = [row[(row * chances).argmax()] for row in candidates]
    return prices


def revenue(X, prices):
    z = np.clip(prices - 2 * ((X - 1) ** 2).sum(axis=1), -0.5, 0.5)
    return prices * (0.5 - 1.5 * z + 2 * z**3)


@pytest.mark.parametrize(
    ("name", "mean", "survival"),
    [
        ("dnn", dnn_mean, kernel_survival),
        ("tdnn", tdnn_mean, kernel_survival),
        ("linear", linear_mean, kernel_survival),
        ("rmlp2", linear_mean, gaussian_survival),
    ],
)
def test_the_prices_and_the_regret_are_those_of_the_plain_algorithm(name, mean, survival):
    settings = {} if name == "rmlp2" else {"window": 1}
    policy = make_policy(name, n_features=D, price_max=B, seed=1, **settings)
    run = simulate(make_market("paper"), policy, FIRST_EPISODE * (2**EPISODES - 1), 0)
    X = run.features
    prices = algorithm1(X, np.where(run.exploring, run.prices, np.nan), run.sold, mean, survival)
    assert np.mean(np.abs(prices - run.prices) < 0.02) > 0.99
    best = np.max([revenue(X, price) for price in np.linspace(0, B, 651)], axis=0)
    assert run.regret.sum() == pytest.approx((best - revenue(X, prices)).sum(), rel=0.002)
