"""Development markets. Defaults are chosen on these, and no result on them is reported."""

import numpy as np
from scipy import special

from pricelearn.markets.noise import BoundedNoise
from pricelearn.markets.random_utility import RandomUtilityMarket

FIRST_SEED = 1000


class Curve:
    def __init__(self, sf):
        self.sf = sf


def normals(*parts):
    """A mixture, from (share, mean, standard deviation) triples."""
    return Curve(lambda z: sum(w * special.ndtr((m - z) / s) for w, m, s in parts))


def market(d, top, mean, noise, draw=lambda rng, shape: rng.random(shape)):
    return RandomUtilityMarket(d, top, lambda rng, n: draw(rng, (n, d)), lambda X: mean(X.T), noise)


MARKETS = {
    "valley": market(
        3, 7, lambda x: 0.3 + 7 * ((x - 0.45) ** 2).sum(axis=0), BoundedNoise(0.55, 1)
    ),
    "plane": market(
        4,
        8,
        lambda x: 3.5 + 0.6 * x[0] - 0.4 * x[1] + 0.2 * x[2],
        Curve(lambda z: special.expit(-z / 0.3)),
        lambda rng, shape: rng.normal(size=shape),
    ),
    "waves": market(
        2, 5, lambda x: 2.5 + 1.3 * np.sin(6 * x[0]) * np.cos(5 * x[1]), normals((1, 0, 0.25))
    ),
    "friedman": market(
        5,
        32,
        lambda x: (
            1 + 10 * np.sin(np.pi * x[0] * x[1]) + 20 * (x[2] - 0.5) ** 2 + 10 * x[3] + 5 * x[4]
        ),
        Curve(lambda z: np.clip(0.5 - z / 5, 0, 1)),
    ),
    "ledges": market(
        3,
        6,
        lambda x: 1.5 + 1.5 * (x[0] > 0.37) + (x[1] > 0.6) * (x[2] < 0.7) + 0.5 * x[2],
        normals((1, 0, 0.25)),
    ),
    "slant": market(3, 6, lambda x: 1.8 + 1.6 * (x[0] + x[1] > 0.9) + x[2], BoundedNoise(0.6, 2)),
    "twins": market(
        2,
        6,
        lambda x: 1.5 + 2 * x[0] ** 2 + np.sin(3 * x[1]),
        normals((0.5, -0.7, 0.15), (0.5, 0.7, 0.15)),
    ),
    "tail": market(
        4,
        10,
        lambda x: 2.5 + np.log(x[0]).clip(-2, 2) * 0.6 + np.minimum(x[1], x[2]).clip(0, 2),
        Curve(lambda z: np.exp(-np.maximum(z + 0.7, 0) / 0.7)),
        lambda rng, shape: rng.lognormal(0, 0.7, shape),
    ),
    "peak": market(
        5,
        5,
        lambda x: 1.2 + 2.5 * np.exp(-4 * ((x[:4] - 0.5) ** 2).sum(axis=0)),
        Curve(lambda z: 0.5 - np.sign(z) * (1 - np.exp(-np.abs(z) / 0.2)) / 2),
    ),
    "chasm": market(
        2, 10, lambda x: 2.5 + x[0] + x[1], normals((0.5, -1.5, 0.15), (0.5, 1.5, 0.15))
    ),
    "few_rich": market(2, 12, lambda x: 2 + x[0] + x[1], normals((0.7, -1.2, 0.15), (0.3, 4, 0.3))),
    "checker": market(
        2, 6, lambda x: 2 + 1.5 * (np.floor(3 * x).sum(axis=0) % 2), normals((1, 0, 0.3))
    ),
    "needle": market(
        12, 6, lambda x: 2 + 2 * x[3] * x[7] + np.abs(2 * x[9] - 1), normals((1, 0, 0.3))
    ),
}
