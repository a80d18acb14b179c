"""The Gaussian prior on all coefficients, and how the evidence moves its variances."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.basis import BANDS, Basis
from pricelearn.selling.demand.likelihood import Fitted
from pricelearn.selling.demand.link import KNOTS
from pricelearn.selling.demand.traits import NONE, Trait, TraitTerms

# Typical variances: of the smoothest band, as a share of the squared valuation, and the factor by
# which each rougher band has less.
ADDITIVE = (0.035, 0.18)
INTERACTION = (0.003, 0.3)
# Typical variances, shared among the features, of the log width and of the log-odds of interest.
WIDTH, INTEREST_VARIANCE = 0.007, 1.5
# Typical variances of the lift, shared among all the features' lines, parabolas and interactions.
LIFT = np.array([1.0, 0.2, 0.2])
# The evidence may multiply those by at most this. A tilt has this share of a lift's variance.
MOST_LIFT, TILT_SHARE = 5.0, 0.15
# Narrow noise has no room for two kinds of buyer, and a lift would only stand in for the mean. So
# lifts fade out between these scales of the noise, in reference prices.
NO_ROOM, FULL_ROOM = 0.09, 0.18
# Lifts that return after a spell without room start from this much of it.
LEAST_ROOM = 0.1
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
# The order is that of saved variances, in which one place is not used.
INTERCEPT, JUMPS, _, INTEREST_LEVEL, SCALE_POWER, BEND = range(6)


def room_for_lifts(noise_scale: float) -> float:
    return float(np.clip((noise_scale - NO_ROOM) / (FULL_ROOM - NO_ROOM), 0, 1))


@dataclass(frozen=True)
class Prior:
    """Every coefficient but the link's belongs to a group, which has one variance."""

    mean: Array
    groups: Array
    shares: Array  # of its group's variance, that each coefficient has
    typical: Array
    variances: Array
    anchor: Array  # the precision of the link's value at zero and of its mean slope
    learnt: Array  # whether the evidence moves a group's variance
    limits: Array  # the least and the greatest that it may make of each

    @classmethod
    def around(
        cls,
        basis: Basis,
        terms: TraitTerms,
        start: Fitted,
        carried: Array | None,
        without: Collection[str],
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
            LIFT / d,
        ]
        _, additive, interaction, width, interest, lift, end = np.cumsum([len(b) for b in blocks])
        trait_groups = np.select(
            [terms.bands == NONE, terms.traits == Trait.LOG_WIDTH, terms.traits == Trait.INTEREST],
            [INTEREST_LEVEL, width + terms.features, interest + terms.features],
            lift + terms.bands,
        )
        mean_groups = [
            INTERCEPT,
            *additive + BANDS * features + bands,
            *interaction + basis.interaction_bands(),
            *[JUMPS] * len(basis.jump_means),
        ]
        groups = np.array([*mean_groups, *trait_groups, SCALE_POWER])
        shares = np.ones(len(groups))
        shares[len(mean_groups) : -1][terms.traits == Trait.TILT] = TILT_SHARE
        typical, pinned = np.concatenate(blocks), np.zeros(end, bool)
        pinned[BEND] = "noise_shape" in without
        pinned[INTEREST_LEVEL] = "non_buyers" in without
        pinned[SCALE_POWER] = "price_scale" in without
        centres = np.zeros(end)
        centres[INTEREST_LEVEL] = EVERYONE if pinned[INTEREST_LEVEL] else MEAN_INTEREST[0]
        centres[SCALE_POWER] = 1 if pinned[SCALE_POWER] else POWER[0]
        typical[pinned] = PINNED
        learnt = ~pinned & (np.arange(end) >= BEND) & ("evidence" not in without)
        limits = np.tile([[0.0], [np.inf]], end)
        limits[:, BEND] = PINNED if pinned[BEND] else BEND_LIMITS
        # Once these had shrunk, the mean would explain who is interested, and prices would fall.
        limits[0, interest:lift] = typical[interest:lift]
        room = max(room_for_lifts(start.link.scale), LEAST_ROOM)
        limits[1, lift:] = MOST_LIFT * room**2 * typical[lift:]
        variances = typical if carried is None else np.where(learnt, carried, typical)
        variances = variances.clip(*limits)
        steep = (NARROWEST / start.link.scale) ** 2
        anchor = np.pad(np.full((len(KNOTS),) * 2, (0.25 + steep) / len(KNOTS) ** 2), (1, 0))
        anchor[0, 0] = ZERO_SD**-2
        link = LOGISTIC * 0.25 / (0.25 + steep)
        link[0] = start.link.coefficients[0]
        mean = np.append(centres[groups], link)
        return cls(mean, groups, shares, typical, variances, anchor, learnt, limits)

    def precision(self) -> Array:
        size = len(self.groups)
        precision = np.zeros((len(self.mean), len(self.mean)))
        precision[range(size), range(size)] = 1 / (self.shares * self.variances[self.groups])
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
        fitted = np.bincount(self.groups, point[:size] ** 2 / self.shares, count)
        unsure = np.bincount(self.groups, np.vecdot(root, root) / self.shares, count)
        members = np.bincount(self.groups, minlength=count)
        fitted[BEND] = point[size:] @ BENDING @ point[size:]
        unsure[BEND] = np.vdot(link_root, BENDING @ link_root)
        members[BEND] = len(KNOTS) - 1
        used = fitted / self.variances
        determined = np.maximum(members - unsure / self.variances, 0)
        gradient = used - determined - PULL * np.log(self.variances / self.typical)
        step = 1.5 * gradient / (np.maximum(used, determined) + PULL)
        variances = np.clip(self.variances * np.exp(np.clip(step, -1.5, 1.5)), *self.limits)
        return replace(self, variances=np.where(self.learnt, variances, self.variances))
