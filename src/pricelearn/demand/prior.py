"""The Gaussian prior on all coefficients, and how the evidence moves its variances."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.demand.basis import BANDS, Basis
from pricelearn.demand.likelihood import Fitted
from pricelearn.demand.link import KNOTS

# Typical variances: of the smoothest band, as a share of the squared valuation, and the factor by
# which each rougher band has less.
ADDITIVE = (0.035, 0.18)
INTERACTION = (0.003, 0.3)
# Typical variances, shared among the features, of the log width and of the log-odds of interest.
WIDTH, INTEREST_VARIANCE = 0.007, 1.5
# Log widths and interest depend on each feature's first bands alone.
SIMPLE_BANDS = 2
TYPICAL_BEND = 0.3
BEND_LIMITS = (1e-3, 100.0)
# The mean and standard deviation of the price scale's power, and of the mean log-odds of interest.
POWER, MEAN_INTEREST = (0.8, 0.4), (1.0, 2.0)
# The standard deviations of the mean's intercept, in reference prices, and of one refit's change
# to the link's value at zero. Either can shift the curve, so neither is left free.
INTERCEPT_SD, ZERO_SD = 0.5, 0.3
# Noise much narrower than this, in reference prices, needs evidence.
NARROWEST = 0.1
# The strength, in degrees of freedom, of the pull of each log variance towards its typical value.
PULL = 0.4
# The variance of a coefficient that is not fitted, and the log-odds of interest when all have it.
PINNED, EVERYONE = 1e-10, 9.0

_STEPS = np.diff(np.eye(len(KNOTS)), axis=0) / np.sqrt(2 * np.diff(KNOTS))[:, None]
BENDING = np.pad(_STEPS.T @ _STEPS + 0.06 * (np.eye(len(KNOTS)) - 1 / len(KNOTS)), (1, 0))
LOGISTIC = np.concatenate([[0.0], np.ones(len(KNOTS))])
# The first groups of coefficients have fixed variances. The link's bending comes next.
INTERCEPT, JUMPS, MEAN_WIDTH, INTEREST_LEVEL, SCALE_POWER, BEND = range(6)


def simple_columns(basis: Basis) -> Array:
    features, bands = basis.layout()
    return np.append(0, 1 + np.flatnonzero((bands < SIMPLE_BANDS) & ~basis.clocks[features]))


@dataclass(frozen=True)
class Prior:
    """Every coefficient but the link's belongs to a group, which has one variance."""

    mean: Array
    groups: Array
    typical: Array
    variances: Array
    anchor: Array  # the precision of the link's value at zero and of its mean slope
    learnt: Array  # whether the evidence moves a group's variance

    @classmethod
    def around(
        cls, basis: Basis, start: Fitted, carried: Array | None, without: Collection[str]
    ) -> Self:
        """A prior for coefficients that reproduce `start`, with variances `carried` over."""
        d, (features, bands), decay = len(basis.graded), basis.layout(), np.arange(BANDS)
        size = 1 + start.means.var() + start.link.scale**2
        blocks = [
            [INTERCEPT_SD**2, 1, PINNED, MEAN_INTEREST[1] ** 2],
            [POWER[1] ** 2, TYPICAL_BEND],
            size * np.tile(ADDITIVE[0] / d * ADDITIVE[1] ** decay, d),
            size * INTERACTION[0] * INTERACTION[1] ** decay,
            np.full(d, WIDTH / d),
            np.full(d, INTEREST_VARIANCE / d),
        ]
        _, additive, interaction, width, interest, end = np.cumsum([len(b) for b in blocks])
        simple = features[simple_columns(basis)[1:] - 1]
        groups = np.concatenate(
            [
                [INTERCEPT, *additive + BANDS * features + bands],
                interaction + basis.interaction_bands(),
                np.full(len(basis.jump_means), JUMPS),
                [MEAN_WIDTH, *width + simple, INTEREST_LEVEL, *interest + simple, SCALE_POWER],
            ]
        )
        typical, pinned = np.concatenate(blocks), np.zeros(end, bool)
        pinned[BEND] = "noise_shape" in without
        pinned[width:interest] = "noise_width" in without
        pinned[[INTEREST_LEVEL, *range(interest, end)]] = "non_buyers" in without
        pinned[SCALE_POWER] = "price_scale" in without
        centres = np.zeros(end)
        centres[INTEREST_LEVEL] = EVERYONE if pinned[INTEREST_LEVEL] else MEAN_INTEREST[0]
        centres[SCALE_POWER] = 1 if pinned[SCALE_POWER] else POWER[0]
        typical[pinned] = PINNED
        learnt = ~pinned & (np.arange(end) >= BEND) & ("evidence" not in without)
        variances = typical if carried is None else np.where(learnt, carried, typical)
        steep = (NARROWEST / start.link.scale) ** 2
        anchor = np.pad(np.full((len(KNOTS),) * 2, (0.25 + steep) / len(KNOTS) ** 2), (1, 0))
        anchor[0, 0] = ZERO_SD**-2
        link = LOGISTIC * 0.25 / (0.25 + steep)
        link[0] = start.link.coefficients[0]
        return cls(np.append(centres[groups], link), groups, typical, variances, anchor, learnt)

    def precision(self) -> Array:
        size = len(self.groups)
        precision = np.zeros((len(self.mean), len(self.mean)))
        precision[range(size), range(size)] = 1 / self.variances[self.groups]
        precision[size:, size:] = self.anchor + BENDING / self.variances[BEND]
        return precision

    def pinning(self, point: Array) -> Array:
        """`point`, with the coefficients that are not to be fitted at their given values."""
        pinned = np.pad(self.variances[self.groups] == PINNED, (0, len(LOGISTIC)))
        return np.where(pinned, self.mean, point)

    def updated(self, point: Array, covariance_root: Array) -> Self:
        """One step up the Laplace evidence, in the manner of MacKay, on the log variances."""
        size, count = len(self.groups), len(self.variances)
        root, link_root = covariance_root[:size], covariance_root[size:]
        fitted = np.bincount(self.groups, point[:size] ** 2, count)
        unsure = np.bincount(self.groups, np.vecdot(root, root), count)
        members = np.bincount(self.groups, minlength=count)
        fitted[BEND] = point[size:] @ BENDING @ point[size:]
        unsure[BEND] = np.vdot(link_root, BENDING @ link_root)
        members[BEND] = len(KNOTS) - 1
        used = fitted / self.variances
        determined = np.maximum(members - unsure / self.variances, 0)
        gradient = used - determined - PULL * np.log(self.variances / self.typical)
        step = 1.5 * gradient / (np.maximum(used, determined) + PULL)
        variances = self.variances * np.exp(np.clip(step, -1.5, 1.5))
        variances[BEND] = np.clip(variances[BEND], *BEND_LIMITS)
        return replace(self, variances=np.where(self.learnt, variances, self.variances))
