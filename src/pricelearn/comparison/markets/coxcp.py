"""The eight markets of Choi, Kim, Choi, Cho, Paik and Oh (ICML 2023), who proposed CoxCP.

The chance of a sale is S(p)^exp(x'beta), so the features change the shape of demand. These
markets are not to be tuned on: `tuning/kinds.py` has others of the kind.
"""

from typing import Literal

import numpy as np

from pricelearn.comparison.markets.suite import NormalMixture
from pricelearn.comparison.markets.trade import CurveMarket
from pricelearn.core.arrays import Array
from pricelearn.core.settings import Settings

FEATURES, TOP_PRICE = 5, 12.0
LOWEST, HIGHEST = 1.0, 10.0  # of the valuations
BETA = 4 / np.sqrt(FEATURES)
HUMPS = NormalMixture((0.75, 3.25, 0.5), (0.25, 7.75, 0.5))
ABOVE_LOWEST, ABOVE_HIGHEST = HUMPS.sf(np.array([LOWEST, HIGHEST]))
BALL_RADIUS = 0.5
T_DEGREES, T_SCALE = 3, np.sqrt(1 / (12 * (FEATURES + 2)))


class Choices(Settings):
    valuations: Literal["flat", "humps"] = "humps"
    features: Literal["ball", "t"] = "ball"
    features_matter: bool = True


def coxcp(**settings: object) -> CurveMarket:
    choices = Choices.checked(settings, "market coxcp")
    baseline = _flat if choices.valuations == "flat" else _humps
    beta = BETA if choices.features_matter else 0.0

    def chances(X: Array, prices: Array) -> Array:
        # The limit only keeps the t law's rare outliers from overflowing.
        return baseline(prices) ** np.exp(np.clip(beta * X.sum(axis=1), -50, 50))

    draw = _in_ball if choices.features == "ball" else _multivariate_t
    return CurveMarket(FEATURES, TOP_PRICE, draw, chances)


def _flat(prices: Array) -> Array:
    return np.interp(prices, [LOWEST, 4, HIGHEST], [1, 0.5, 0])


def _humps(prices: Array) -> Array:
    within = HUMPS.sf(np.clip(prices, LOWEST, HIGHEST)) - ABOVE_HIGHEST
    return np.clip(within / (ABOVE_LOWEST - ABOVE_HIGHEST), 0, 1)


def _in_ball(rng: np.random.Generator, n: int) -> Array:
    directions = rng.standard_normal((n, FEATURES))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return BALL_RADIUS * rng.random((n, 1)) ** (1 / FEATURES) * directions


def _multivariate_t(rng: np.random.Generator, n: int) -> Array:
    normal = rng.standard_normal((n, FEATURES))
    return T_SCALE * normal / np.sqrt(rng.chisquare(T_DEGREES, (n, 1)) / T_DEGREES)
