"""A market of the paper's model, made from a mean, a law of the features, and noise."""

from collections.abc import Callable
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from pricelearn.core.arrays import Array, as_column, as_contexts, significant
from pricelearn.core.errors import InputError, during
from pricelearn.core.plugins import import_path, resolve
from pricelearn.core.settings import Settings
from pricelearn.paper.noise import bounded_noise
from pricelearn.paper.synthetic import (
    MOST_FEATURES,
    TopPrice,
    bowl,
    bowl_terms,
)
from pricelearn.simulation.random_utility import (
    EXAMINED_CUSTOMERS,
    Form,
    RandomUtilityMarket,
    warn_of_low_top_price,
)

MEANS = {"bowl": "pricelearn.paper.synthetic:bowl"}
# Each is centred on 1, where the bowl is lowest.
FEATURES = {
    "uniform": "pricelearn.paper.synthetic:uniform_features",
    "normal": f"{__name__}:normal_features",
    "ball": f"{__name__}:ball_features",
}
# A sample misses the greatest mean, so a top price leaves this share of the means' range above it.
HEADROOM = 0.05
PAPERS_CURVATURE = 2.0

Part = str | Callable[..., ArrayLike]


class PartsSettings(Settings):
    mean: Part = "bowl"
    curvature: float = Field(PAPERS_CURVATURE, gt=0)
    n_features: int = Field(3, ge=1, le=MOST_FEATURES)
    features: Part = "uniform"
    smoothness: float = Field(2.0, ge=1)
    noise_half_width: float = Field(0.5, gt=0)
    price_max: TopPrice = "auto"

    @model_validator(mode="after")
    def _only_the_bowl_is_curved(self) -> Self:
        if self.mean != "bowl" and self.curvature != PAPERS_CURVATURE:
            raise ValueError("curvature is a setting of the bowl, and not of another mean")
        return self

    @property
    def users_modules(self) -> list[str]:
        parts = [(self.mean, MEANS, "mean"), (self.features, FEATURES, "law of features")]
        return [
            import_path(part, built_in, kind)[0]
            for part, built_in, kind in parts
            if isinstance(part, str) and part not in built_in
        ]


def normal_features(rng: np.random.Generator, n: int, n_features: int) -> Array:
    """With the mean and the variance of the uniform ones."""
    return rng.normal(1, 3**-0.5, (n, n_features))


def ball_features(rng: np.random.Generator, n: int, n_features: int) -> Array:
    directions = rng.standard_normal((n, n_features))
    radii = rng.random((n, 1)) ** (1 / n_features)
    return 1 + radii * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def random_utility(**settings: object) -> RandomUtilityMarket:
    """Noise of smoothness m has a density proportional to (1 - (z/w)^2)^(m-1)."""
    s = PartsSettings.checked(settings, "market random_utility")
    draw = partial(_features, _function(s.features, FEATURES, "law of features"), s.n_features)
    is_bowl = s.mean == "bowl"
    if is_bowl:
        mean = partial(bowl, curvature=s.curvature)
    else:
        mean = partial(_means, _function(s.mean, MEANS, "mean"))
    means = mean(draw(np.random.default_rng(0), EXAMINED_CUSTOMERS))
    noise = bounded_noise(s.noise_half_width, s.smoothness - 1)
    top = _greatest_valuation(s, means) if s.price_max == "auto" else s.price_max
    form = Form(bowl_terms, noise) if is_bowl else None
    market = RandomUtilityMarket(s.n_features, top, draw, mean, noise, form)
    warn_of_low_top_price(market)
    return market


def _greatest_valuation(s: PartsSettings, means: Array) -> float:
    if (s.mean, s.features) == ("bowl", "uniform"):
        return s.curvature * s.n_features + s.noise_half_width
    top = means.max() + HEADROOM * np.ptp(means) + s.noise_half_width
    if top <= 0:
        raise InputError("no valuation is above zero, so no price would sell")
    return float(significant(top, 4))


def _function(part: Part, built_in: dict[str, str], kind: str) -> Callable[..., ArrayLike]:
    return resolve(part, built_in, kind) if isinstance(part, str) else part


def _features(
    law: Callable[..., ArrayLike], n_features: int, rng: np.random.Generator, n: int
) -> Array:
    with during("the function `features`"):
        return as_contexts(law(rng, n, n_features), n_features)


def _means(mean: Callable[..., ArrayLike], X: Array) -> Array:
    with during("the function `mean`"):
        # A copy, since these are the customers that policies will see.
        return as_column(mean(X.copy()), "its result", len(X))
