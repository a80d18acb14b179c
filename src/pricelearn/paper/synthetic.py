"""The synthetic market of Section 4.1."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.core.settings import Settings
from pricelearn.paper.noise import bounded_noise
from pricelearn.simulation.random_utility import Form, RandomUtilityMarket, warn_of_low_top_price

TopPrice = Annotated[float, Field(gt=0)] | Literal["auto"]
MOST_FEATURES = 1000


class PaperSettings(Settings):
    n_features: int = Field(3, ge=1, le=MOST_FEATURES)
    price_max: TopPrice = 6.5
    curvature: float = Field(2.0, gt=0)
    noise_half_width: float = Field(0.5, gt=0)
    noise_power: float = Field(1.0, ge=0)


def bowl(X: Array, curvature: float) -> Array:
    """Section 4.1: mu(x) = 2 sum((x - 1)^2), for a curvature of 2."""
    return curvature * np.square(X - 1).sum(axis=1)


def bowl_terms(X: Array) -> Array:
    return np.hstack([X, X**2])


def uniform_features(rng: np.random.Generator, n: int, n_features: int) -> Array:
    return rng.uniform(0, 2, (n, n_features))


def paper_market(**settings: object) -> RandomUtilityMarket:
    """Features uniform on [0, 2]^d, the bowl as the mean utility, and bounded noise."""
    s = PaperSettings.checked(settings, "market paper")
    noise = bounded_noise(s.noise_half_width, s.noise_power)
    greatest_valuation = s.curvature * s.n_features + s.noise_half_width
    market = RandomUtilityMarket(
        n_features=s.n_features,
        price_max=greatest_valuation if s.price_max == "auto" else s.price_max,
        draw=partial(uniform_features, n_features=s.n_features),
        mean_utility=partial(bowl, curvature=s.curvature),
        noise=noise,
        form=Form(bowl_terms, noise),
    )
    if market.price_max < greatest_valuation:
        warn_of_low_top_price(market)
    return market
