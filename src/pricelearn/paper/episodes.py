"""How well each episode of Algorithm 1 learnt the mean and the noise, judged by the truth."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.price_map import PriceMap
from pricelearn.paper.policies.algorithm1 import Algorithm1, Regressor
from pricelearn.simulation.customers import Market
from pricelearn.simulation.random_utility import RandomUtilityMarket
from pricelearn.simulation.runs import Run

# The error of the mean is taken over at most so many of an episode's customers.
JUDGED_CUSTOMERS = 1000
# That of the noise is taken where the true F is at least this far from 0 and from 1.
TAIL = 0.001


class Learnt(NamedTuple):
    X: Array
    means: Array
    price_map: PriceMap
    newton_failures: int


class WatchedPolicy:
    """It prices as its policy does, and keeps what that used in each exploitation phase."""

    def __init__(self, policy: Algorithm1) -> None:
        self._policy, self._predict = policy, policy.predict_means
        self._learnt: dict[int, Learnt] = {}
        self._period = 0
        self._latest_means = np.empty(0)
        policy.predict_means = self._predict_and_keep

    @property
    def exploring(self) -> bool:
        return self._policy.exploring

    def batch_size(self) -> int:
        return self._policy.batch_size()

    def price(self, X: Array) -> Array:
        """`X` is a whole phase, since that is the batch that Algorithm 1 asks for."""
        policy = self._policy
        phase = policy.settings.phase(self._period, max(policy.n_features, 1))
        failures_before = self._newton_failures()
        prices = policy.price(X)
        self._period += len(X)
        if not phase.exploring and policy.rule:
            judged = slice(JUDGED_CUSTOMERS)
            means, failures = self._latest_means[judged], self._newton_failures() - failures_before
            self._learnt[phase.episode] = Learnt(X[judged], means, policy.rule.price_map, failures)
        return prices

    def update(self, X: Array, prices: Array, sold: Array) -> None:
        self._policy.update(X, prices, sold)

    def episodes(self, run: Run, market: Market) -> list[list[float]]:
        """A row of `EPISODE_COLUMNS` for each. What is not known is NaN."""
        rows: list[list[float]] = []
        start = 0
        while start < len(run.regret):
            episode = len(rows)
            length, _ = self._policy.settings.lengths(episode, max(self._policy.n_features, 1))
            regret, exploring = (a[start : start + length] for a in (run.regret, run.exploring))
            learnt = self._learnt.get(episode)
            sizes = [episode + 1, len(regret), int(exploring.sum())]
            failures = learnt.newton_failures if learnt else 0
            rows.append([*sizes, float(regret.sum()), *_errors(learnt, market), failures])
            start += length
        return rows

    def _predict_and_keep(self, mean: Regressor, X: Array) -> Array:
        self._latest_means = np.ravel(self._predict(mean, X))
        return self._latest_means

    def _newton_failures(self) -> int:
        return int(self._policy.diagnostics()["newton_failures"])


def _errors(learnt: Learnt | None, market: Market) -> tuple[float, float]:
    """The root mean square error of mu, and the largest error of F."""
    if learnt is None or type(market) is not RandomUtilityMarket:
        return np.nan, np.nan
    mean_error = np.sqrt(np.square(learnt.means - market.mean_utility(learnt.X)).mean())
    offsets, fitted = learnt.price_map.tabulated_cdf
    true = 1 - market.noise.sf(offsets)
    gaps = np.abs(fitted - true)[(true >= TAIL) & (true <= 1 - TAIL)]
    return float(mean_error), float(gaps.max()) if len(gaps) else np.nan
