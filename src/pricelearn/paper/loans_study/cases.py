"""One market of the study of the loans: how linear its mean is, and who leads on it."""

from dataclasses import dataclass

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.record import State
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.claims.regret import BENCHMARKS, METHODS
from pricelearn.paper.claims.verdicts import FAILS, HOLDS, OPEN, judge_seeds
from pricelearn.paper.loans.readings import Reading
from pricelearn.reporting.losses import shares_lost
from pricelearn.reporting.statistics import Estimate, estimate
from pricelearn.simulation.runs import Collection

BOTH, BENCHMARK = "DNN and TDNN", "a benchmark"
# By the verdicts on whether DNN, and whether TDNN, beats both benchmarks.
LEADERS = {
    (HOLDS, HOLDS): BOTH,
    (FAILS, FAILS): BENCHMARK,
    (HOLDS, FAILS): "DNN alone",
    (FAILS, HOLDS): "TDNN alone",
    (HOLDS, OPEN): "DNN; TDNN is unclear",
    (OPEN, HOLDS): "TDNN; DNN is unclear",
    (OPEN, FAILS): "not TDNN; DNN is unclear",
    (FAILS, OPEN): "not DNN; TDNN is unclear",
    (OPEN, OPEN): "unclear",
}


@dataclass(frozen=True)
class Case:
    # "recorded", "shuffled", "intercept" or "tuna".
    kind: str
    # The calibration's.
    report: State
    linear_share: float
    runs: Collection
    confidence: float

    @property
    def settings(self) -> Reading:
        return self.report["settings"]

    @property
    def order(self) -> str:
        """From least to most regret."""
        ranked = sorted([*METHODS, *BENCHMARKS], key=self.runs.share_lost)
        return ", ".join(self.runs.policies[policy] for policy in ranked)

    @property
    def leader(self) -> str:
        return LEADERS[self._verdicts]

    @property
    def is_open(self) -> bool:
        """Whether the seeds leave in doubt what the paper claims: that both methods lead."""
        return OPEN in self._verdicts and FAILS not in self._verdicts

    @property
    def _verdicts(self) -> tuple[str, str]:
        dnn, tdnn = (
            judge_seeds([self._gaps(method, b) for b in BENCHMARKS], self.confidence, above=0)
            for method in METHODS
        )
        return dnn, tdnn

    def lead(self, method: str) -> Estimate:
        """Over the better benchmark, in percent of the best possible revenue."""
        better = min(BENCHMARKS, key=self.runs.share_lost)
        return estimate(100 * self._gaps(method, better), self.confidence)

    def _gaps(self, method: str, benchmark: str) -> Array:
        return shares_lost(self.runs, benchmark) - shares_lost(self.runs, method)


def linear_share(calibration: Calibration) -> float:
    """The share of the mean valuation's variance that a linear function of the features has."""
    X = calibration.contexts
    means = calibration.model.mean_utility(X)
    design = np.column_stack([np.ones(len(X)), X])
    residuals = means - design @ np.linalg.lstsq(design, means)[0]
    return float(1 - residuals.var() / means.var()) if means.var() else 1.0
