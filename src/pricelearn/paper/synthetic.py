"""The synthetic market of Section 4.1."""

import numpy as np
from pydantic import Field

from pricelearn.core.settings import Settings
from pricelearn.paper.noise import BoundedNoise
from pricelearn.simulation.random_utility import Form, RandomUtilityMarket


class PaperSettings(Settings):
    n_features: int = Field(3, ge=1)
    price_max: float = Field(6.5, gt=0)
    curvature: float = Field(2.0, gt=0)
    noise_half_width: float = Field(0.5, gt=0)
    noise_power: int = Field(1, ge=0, le=10)


def paper_market(**settings: float) -> RandomUtilityMarket:
    """Contexts uniform on [0, 2]^d, and mean utility curvature * sum((x - 1)^2)."""
    s = PaperSettings.checked(settings, "market paper")
    noise = BoundedNoise(s.noise_half_width, s.noise_power)
    return RandomUtilityMarket(
        n_features=s.n_features,
        price_max=s.price_max,
        draw=lambda rng, n: rng.uniform(0, 2, (n, s.n_features)),
        mean_utility=lambda X: s.curvature * np.square(X - 1).sum(axis=1),
        noise=noise,
        form=Form(lambda X: np.hstack([X, X**2]), noise),
    )
