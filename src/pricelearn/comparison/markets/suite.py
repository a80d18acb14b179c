"""The tournament's made-up markets, one of each kind. Contexts are uniform on the unit cube."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import expit, ndtr

from pricelearn.core.arrays import Array
from pricelearn.paper.noise import BoundedNoise
from pricelearn.simulation.random_utility import Form, Noise, RandomUtilityMarket


class NormalMixture:
    def __init__(self, *parts: tuple[float, float, float]) -> None:
        """Each part is a share, a mean and a standard deviation."""
        self.parts = parts

    def sf(self, z: Array) -> Array:
        return np.sum([share * ndtr((mean - z) / sd) for share, mean, sd in self.parts], axis=0)


class Logistic:
    def __init__(self, scale: float) -> None:
        self.scale = scale

    def sf(self, z: Array) -> Array:
        return expit(-z / self.scale)


def _market(
    d: int,
    price_max: float,
    terms: Callable[[Array], Sequence[Array]],
    coefficients: list[float],
    noise: Noise,
) -> RandomUtilityMarket:
    """The first coefficient is the intercept; `terms` takes the features as rows."""
    form = Form(lambda X: np.column_stack(terms(X.T)).astype(float), noise)
    return RandomUtilityMarket(
        d,
        price_max,
        draw=lambda rng, n: rng.random((n, d)),
        mean_utility=lambda X: coefficients[0] + form.terms(X) @ coefficients[1:],
        noise=noise,
        form=form,
    )


def linear() -> RandomUtilityMarket:
    return _market(3, 6.0, list, [2.0, 1.5, 1.0, -0.8], NormalMixture((1, 0, 0.4)))


def non_additive() -> RandomUtilityMarket:
    def terms(x: Array) -> list[Array]:
        return [(2 * x[0] - 1) * (2 * x[1] - 1), np.cos(np.pi * (x[2] - x[3])), x[0] * x[2]]

    return _market(4, 6.5, terms, [2.4, 1.2, 0.8, 1.0], BoundedNoise(0.7, 2))


def discontinuous() -> RandomUtilityMarket:
    def terms(x: Array) -> list[Array]:
        return [x[0] > 0.55, np.hypot(x[1] - 0.4, x[2] - 0.5) < 0.33, x[1]]

    return _market(3, 6.0, terms, [1.6, 1.4, 1.0, 0.6], Logistic(0.18))


def two_humped() -> RandomUtilityMarket:
    noise = NormalMixture((0.4, -0.9, 0.15), (0.6, 0.6, 0.2))
    return _market(2, 6.0, lambda x: [np.sin(np.pi * x[0]), x[1] ** 2], [1.4, 1.5, 1.5], noise)


def sparse() -> RandomUtilityMarket:
    def terms(x: Array) -> list[Array]:
        return [np.cos(2 * np.pi * x[1]), x[4], x[8] ** 3]

    return _market(10, 6.0, terms, [2.0, 0.7, 1.2, 1.0], BoundedNoise(0.8, 2))


class UnevenNoiseMarket(RandomUtilityMarket):
    """Outside the paper's model: the noise's width depends on the context."""

    form: Form

    def sale_probability(self, X: Array, prices: Array) -> Array:
        return self.noise.sf((prices - self.mean_utility(X)) / self.form.spread(X))


def uneven_noise() -> UnevenNoiseMarket:
    even = _market(3, 8.0, lambda x: [x[0], x[1] ** 2], [2.2, 1.2, 1.0], NormalMixture((1, 0, 1)))
    assert even.form
    even.form = even.form._replace(spread=lambda X: 0.1 + 1.1 * X[:, 2] ** 2)
    return UnevenNoiseMarket(**vars(even))
