"""A market fitted to a log of offers, and its stored form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.record import State
from pricelearn.core.storage import Job, PathLike, read_archive, write_archive
from pricelearn.paper.noise import BoundedNoise
from pricelearn.simulation.random_utility import Form, RandomUtilityMarket


def basis(X: Array, powers: Array) -> Array:
    """One column for each (feature, power) row of `powers`; power 0 is the intercept."""
    columns = np.empty((len(X), len(powers)), order="F")
    for column, (feature, power) in zip(columns.T, powers, strict=True):
        column[:] = X[:, feature] ** int(power)
    return columns


def nearest_centre(X: Array, centres: Array) -> Array:
    lengths, doubled = np.square(centres).sum(axis=1), 2 * centres.T
    blocks = np.array_split(X, len(X) // 2048 + 1)
    return np.concatenate([(lengths - block @ doubled).argmin(axis=1) for block in blocks])


@dataclass(frozen=True)
class ClusteredModel:
    """A polynomial mean utility in each cluster of standardised contexts, and one noise."""

    centres: Array
    powers: Array
    coefficients: Array
    noise: BoundedNoise

    def mean_utility(self, X: Array) -> Array:
        """Section 4.2, with the paper's terms: mu(x) = beta_k' x^2 for x in cluster k."""
        return np.vecdot(basis(X, self.powers), self.coefficients[nearest_centre(X, self.centres)])

    def terms(self, X: Array) -> Array:
        """A block of columns for each cluster, zero outside it."""
        member = nearest_centre(X, self.centres)[:, None] == np.arange(len(self.centres))
        return (member[..., None] * basis(X, self.powers)[:, None]).reshape(len(X), -1)


@dataclass(frozen=True)
class Calibration:
    model: ClusteredModel
    contexts: Array
    price_max: float
    report: State
    # The job that fitted it, if the pipeline did.
    settings: Job | None = None

    def market(self) -> RandomUtilityMarket:
        return RandomUtilityMarket(
            n_features=self.contexts.shape[1],
            price_max=self.price_max,
            draw=lambda rng, n: self.contexts[rng.integers(len(self.contexts), size=n)],
            mean_utility=self.model.mean_utility,
            noise=self.model.noise,
            form=Form(self.model.terms, self.model.noise),
        )

    def save(self, path: PathLike) -> None:
        model = self.model
        header = {
            "price_max": self.price_max,
            "noise": {"half_width": model.noise.half_width, "power": model.noise.power},
            "report": self.report,
            "settings": self.settings,
        }
        arrays = {name: getattr(model, name) for name in ("centres", "powers", "coefficients")}
        write_archive(path, "calibration", header, arrays | {"contexts": self.contexts})

    @classmethod
    def load(cls, path: PathLike) -> Self:
        header, arrays = read_archive(path, "calibration")
        contexts = arrays.pop("contexts")
        model = ClusteredModel(noise=BoundedNoise(**header["noise"]), **arrays)
        return cls(model, contexts, header["price_max"], header["report"], header.get("settings"))


def load_market(path: PathLike) -> RandomUtilityMarket:
    return Calibration.load(path).market()
