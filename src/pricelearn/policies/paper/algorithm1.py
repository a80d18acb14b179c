"""Algorithm 1 of the paper. Subclasses hand it a mean estimator, and may replace the noise step."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.estimators.noise_curve import NadarayaWatson
from pricelearn.estimators.noise_tuning import cross_validate_kernel
from pricelearn.estimators.price_map import NoiseCurve, PriceMap, Solver
from pricelearn.policies.paper.phased import PhasedPolicy
from pricelearn.policies.paper.schedule import Phase, Schedule

# The paper's bandwidth constant is 6 on a market whose top price is 6.5.
BANDWIDTH_PER_TOP_PRICE = 6 / 6.5
# While a phase's outcomes are still arriving, fit on no fewer, and refit at this growth.
FEWEST_OUTCOMES = 10
REFIT_GROWTH = 1.1


class KernelSettings(Schedule):
    noise_step: Literal["kernel", "gaussian"] = "kernel"
    kernel_order: Literal[2, 4, 6] = 4
    kernel_cut: float = Field(1.0, gt=0, le=1)
    bandwidth: float | None = Field(None, gt=0)
    bandwidth_factor: float = Field(1.0, gt=0)
    window: float | None = Field(None, gt=0)
    solver: Solver = "newton"
    residuals: Literal["in_sample", "leave_one_out"] = "in_sample"
    cross_validate: bool = False


class PriceRule(NamedTuple):
    """What one exploration phase teaches."""

    mean: Any
    curve: NoiseCurve
    price_map: PriceMap


def _predict(mean: Any, X: Array) -> Array:
    return mean.predict(X)


class Algorithm1(PhasedPolicy):
    settings_type: ClassVar[type[Schedule]] = KernelSettings
    stored = ("fitted_rows", "greedy_offers", "newton_failures")

    @abstractmethod
    def _new_regressor(self, rows: int) -> Any:
        """An unfitted estimator of the mean, with `fit` and `predict`."""

    def _start(self) -> None:
        super()._start()
        self._fitted_rows = np.empty(0, int)
        self._rule: PriceRule | None = None
        self._greedy_offers = self._newton_failures = 0
        # The pipeline replaces this, to share the work between jobs.
        self.predict_means: Callable[[Any, Array], Array] = _predict

    def _phase(self) -> Phase:
        return self.settings.phase(self._period, self._width)

    def diagnostics(self) -> dict[str, float]:
        return {"greedy_offers": self._greedy_offers, "newton_failures": self._newton_failures}

    def fit_rule(self, X: Array, prices: Array, sold: Array) -> PriceRule:
        """Both estimation steps, on offers whose prices were uniform on [0, price_max]."""
        mean, offsets = self.fit_mean(X, prices, sold)
        curve = self.fit_curve(offsets, sold)
        return PriceRule(mean, curve, self.price_map(curve))

    def fit_mean(self, X: Array, prices: Array, sold: Array) -> tuple[Any, Array]:
        """The fitted estimator, and each price less its fitted mean."""
        responses = self.price_max * sold
        mean = self._new_regressor(len(X))
        mean.fit(X, responses)
        return mean, prices - self._fitted_means(mean, X, responses)

    def _fitted_means(self, mean: Any, X: Array, responses: Array) -> Array:
        if getattr(self.settings, "residuals", None) == "leave_one_out":
            return self._held_out_means(mean, X, responses)
        return np.ravel(self.predict_means(mean, X))

    def _held_out_means(self, mean: Any, X: Array, responses: Array) -> Array:
        return mean.leave_one_out()

    def fit_curve(self, offsets: Array, sold: Array) -> NoiseCurve:
        settings = self.settings
        if settings.noise_step == "gaussian":
            # Imported here, so that the paper's own policies do not wait for SciPy.
            from pricelearn.estimators.gaussian_curve import fit_gaussian

            return fit_gaussian(offsets, sold, self.price_max)
        default = settings.bandwidth_factor * BANDWIDTH_PER_TOP_PRICE * self.price_max
        constant = settings.bandwidth or default
        bandwidth = constant * len(sold) ** (-1 / (2 * settings.smoothness + 1))
        order = settings.kernel_order
        if settings.cross_validate:
            bandwidth, order = cross_validate_kernel(offsets, sold, bandwidth, settings.kernel_cut)
        return NadarayaWatson(bandwidth, order, settings.kernel_cut).fit(offsets, sold)

    def price_map(self, curve: NoiseCurve) -> PriceMap:
        return PriceMap(curve, self.price_max, self.settings.window, self.settings.solver)

    def _exploit(self, X: Array) -> Array:
        self._choose_sample()
        rows, record = self._fitted_rows, self._explored
        if len(rows) == 0:
            return self._uniform_prices(len(X))
        if self._rule is None:
            try:
                self._rule = self.fit_rule(record.X[rows], record.prices[rows], record.sold[rows])
            except ValueError:
                # A user's regressor may need more rows than have been answered so far.
                if len(rows) == np.sum(record.tags == record.tags[rows[0]]):
                    raise
                return self._uniform_prices(len(X))
        means = np.ravel(self.predict_means(self._rule.mean, X))
        prices, failed = self._rule.price_map.solve(means)
        self._greedy_offers += len(X)
        self._newton_failures += int(failed.sum())
        return prices

    def _choose_sample(self) -> None:
        """Use the exploration phase with the most outcomes: given all of them, the latest."""
        episodes, answered = self._explored.tags, ~np.isnan(self._explored.sold)
        counts = np.bincount(episodes, answered)
        offers = episodes == np.flatnonzero(counts == counts.max())[-1]
        rows = np.flatnonzero(offers & answered)
        enough = max(FEWEST_OUTCOMES, REFIT_GROWTH * len(self._fitted_rows))
        complete = len(rows) == offers.sum()
        if (complete or len(rows) >= enough) and not np.array_equal(rows, self._fitted_rows):
            self._fitted_rows, self._rule = rows, None
