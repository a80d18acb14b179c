"""Algorithm 1 of the paper.

Episode k has n_k = 2^(k-1) n_0 customers (schedule.py), and three steps:

1. Explore: offer prices that are uniform on [0, B] (phased.py).
2. Estimate the mean utility mu from those offers, and then the noise's distribution F (`fit_rule`).
3. Commit: offer p = min(max(h(mu(x)), 0), B) for the rest of the episode (`_exploit`).

The paper's four policies, in the files beside this one, differ in the estimators of step 2.
"""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from pydantic import Field

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.noise_curve import NadarayaWatson
from pricelearn.paper.estimators.noise_tuning import cross_validate_kernel
from pricelearn.paper.estimators.price_map import NoiseCurve, PriceMap, Solver
from pricelearn.paper.policies.phased import PhasedPolicy
from pricelearn.paper.policies.schedule import Phase, Schedule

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


class Regressor(Protocol):
    def fit(self, X: Array, y: Array, /) -> object: ...

    def predict(self, X: Array, /) -> Array: ...


class PriceRule(NamedTuple):
    """What one exploration phase teaches."""

    mean: Regressor
    curve: NoiseCurve
    price_map: PriceMap


def _predict(mean: Regressor, X: Array) -> Array:
    return mean.predict(X)


class Algorithm1(PhasedPolicy):
    settings: Schedule
    stored = ("fitted_rows", "greedy_offers", "newton_failures")

    @abstractmethod
    def _new_regressor(self, rows: int) -> Regressor:
        """An unfitted estimator of the mean."""

    @classmethod
    def understood(cls, shared: Mapping[str, object], tuned: bool) -> dict[str, object]:
        """Those of the config's `algorithm1` settings that this variant takes."""
        known = set(cls.settings_type.model_fields)
        if tuned:
            # Its tuned defaults are those that its own class of settings declares.
            known -= set(inspect.get_annotations(cls.settings_type))
        return {key: value for key, value in shared.items() if key in known}

    def follow(self, shared: Mapping[str, object], tuned: bool) -> None:
        """Take the config's settings in place of defaults. Those that it was given stay."""
        own = self.settings.model_dump(exclude_unset=True)
        settings = self.understood(shared, tuned) | own
        # Users may not assign to it. This is called before the policy has seen anything.
        vars(self)["settings"] = type(self.settings).checked(settings, "algorithm1")

    @property
    def rule(self) -> PriceRule | None:
        """What it has learnt from the latest exploration phase that it has used."""
        return self._rule

    def _start(self) -> None:
        super()._start()
        self._fitted_rows = np.empty(0, int)
        self._rule: PriceRule | None = None
        self._greedy_offers = self._newton_failures = 0
        # The pipeline replaces this, to share the work between jobs.
        self.predict_means: Callable[[Regressor, Array], Array] = _predict

    def _phase(self) -> Phase:
        return self.settings.phase(self._period, self._width)

    def diagnostics(self) -> dict[str, float]:
        return {"greedy_offers": self._greedy_offers, "newton_failures": self._newton_failures}

    def fit_rule(self, X: Array, prices: Array, sold: Array) -> PriceRule:
        """Both estimation steps, on offers whose prices were uniform on [0, price_max]."""
        mean, offsets = self.fit_mean(X, prices, sold)
        curve = self.fit_curve(offsets, sold)
        return PriceRule(mean, curve, self.price_map(curve))

    def fit_mean(self, X: Array, prices: Array, sold: Array) -> tuple[Regressor, Array]:
        """The fitted estimator, and each price less its fitted mean.

        Equation (5): under uniform prices, E[B y | x] = mu(x). So B y is regressed on x.
        """
        responses = self.price_max * sold
        mean = self._new_regressor(len(X))
        mean.fit(X, responses)
        return mean, prices - self._fitted_means(mean, X, responses)

    def _fitted_means(self, mean: Regressor, X: Array, responses: Array) -> Array:
        if getattr(self.settings, "residuals", None) == "leave_one_out":
            return self._held_out_means(mean, X, responses)
        return np.ravel(self.predict_means(mean, X))

    def _held_out_means(self, mean: Any, X: Array, responses: Array) -> Array:
        return mean.leave_one_out()

    @abstractmethod
    def fit_curve(self, offsets: Array, sold: Array) -> NoiseCurve:
        """The noise's distribution, by equation (11): F(z) = 1 - E[y | p - mu(x) = z]."""

    def price_map(self, curve: NoiseCurve) -> PriceMap:
        return PriceMap(curve, self.price_max, solver="maximiser")

    def _exploit(self, X: Array) -> Array:
        """Equation (18): p = h(mu(x)), with both functions estimated."""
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


class KernelAlgorithm1(Algorithm1):
    """With the paper's own noise step: a kernel estimate of F, and Newton's method for h."""

    settings: KernelSettings

    def fit_curve(self, offsets: Array, sold: Array) -> NoiseCurve:
        """Equations (14) and (15), with Section 4.1's bandwidth b = 6 n^(-1/(2m+1))."""
        settings = self.settings
        if settings.noise_step == "gaussian":
            # Imported here, so that the paper's own policies do not wait for SciPy.
            from pricelearn.paper.estimators.gaussian_curve import fit_gaussian

            return fit_gaussian(offsets, sold, self.price_max)
        default = settings.bandwidth_factor * BANDWIDTH_PER_TOP_PRICE * self.price_max
        constant = settings.bandwidth or default
        bandwidth = constant * len(sold) ** (-1 / (2 * settings.smoothness + 1))
        order: int = settings.kernel_order
        if settings.cross_validate:
            bandwidth, order = cross_validate_kernel(offsets, sold, bandwidth, settings.kernel_cut)
        return NadarayaWatson(bandwidth, order, settings.kernel_cut).fit(offsets, sold)

    def price_map(self, curve: NoiseCurve) -> PriceMap:
        return PriceMap(curve, self.price_max, self.settings.window, self.settings.solver)
