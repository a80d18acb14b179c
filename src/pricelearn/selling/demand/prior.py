"""The Gaussian prior on all coefficients, and how the evidence moves its variances.

Each coefficient j of the mean, the traits and the price scale belongs to a group g(j). They are
independent of each other, and of the link's coefficients c:

    coefficient j  ~  Normal(centre[g(j)], share[j] * variance[g(j)])
    c              ~  Normal(link mean, inverse(anchor + BENDING / variance[BEND]))

Each variance starts at a typical value. Most are then learnt, within limits, by raising the
marginal likelihood, or evidence.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.basis import BANDS, Basis
from pricelearn.selling.demand.likelihood import Fitted
from pricelearn.selling.demand.link import KNOTS, Link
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
# The first groups of coefficients have fixed variances. The link's bending comes next, and then
# the `FeatureGroups`. The order is that of saved variances, in which one place is not used.
INTERCEPT, JUMPS, UNUSED, INTEREST_LEVEL, SCALE_POWER, BEND = range(6)
# The group that is pinned when the policy goes without an ingredient.
GROUP_OF_INGREDIENT = {
    "noise_shape": BEND,
    "non_buyers": INTEREST_LEVEL,
    "price_scale": SCALE_POWER,
}


class FeatureGroups(NamedTuple):
    """Where the groups of the features' effects lie among the variances."""

    additive: slice  # on the mean: a group for each feature and each band of roughness
    interactions: slice  # on the mean: one for each band
    width: slice  # on the noise's log width: one for each feature
    interest: slice  # on the log-odds of interest: one for each feature
    lift: slice  # on the lift and the tilt: one each for lines, parabolas and interactions

    @classmethod
    def of(cls, n_features: int) -> Self:
        additive = _following(BEND + 1, n_features * BANDS)
        interactions = _following(additive.stop, BANDS)
        width = _following(interactions.stop, n_features)
        interest = _following(width.stop, n_features)
        lift = _following(interest.stop, len(LIFT))
        return cls(additive, interactions, width, interest, lift)


def _following(start: int, count: int) -> slice:
    return slice(start, start + count)


def room_for_lifts(noise_scale: float) -> float:
    return float(np.clip((noise_scale - NO_ROOM) / (FULL_ROOM - NO_ROOM), 0, 1))


@dataclass(frozen=True)
class Prior:
    """Every coefficient but the link's belongs to a group, which has one variance."""

    mean: Array
    groups: Array  # of each coefficient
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
        n_features = len(basis.graded)
        places = FeatureGroups.of(n_features)
        groups, shares = _memberships(basis, terms, places)

        typical = _typical_variances(n_features, places, start)
        pinned = np.zeros(len(typical), bool)
        for ingredient, group in GROUP_OF_INGREDIENT.items():
            pinned[group] = ingredient in without
        typical[pinned] = PINNED
        learnt = ~pinned & (np.arange(len(typical)) >= BEND) & ("evidence" not in without)
        limits = _variance_limits(typical, pinned, places, start.link.scale)
        variances = typical if carried is None else np.where(learnt, carried, typical)

        link_mean, anchor = _link_prior(start.link)
        mean = np.append(_centres(pinned)[groups], link_mean)
        return cls(mean, groups, shares, typical, variances.clip(*limits), anchor, learnt, limits)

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


def _memberships(basis: Basis, terms: TraitTerms, places: FeatureGroups) -> tuple[Array, Array]:
    """Each coefficient's group, and its share of that group's variance."""
    features, bands = basis.layout()
    of_mean = [
        INTERCEPT,
        *places.additive.start + BANDS * features + bands,
        *places.interactions.start + basis.interaction_bands(),
        *[JUMPS] * len(basis.jump_means),
    ]
    of_traits = np.select(
        [terms.bands == NONE, terms.traits == Trait.LOG_WIDTH, terms.traits == Trait.INTEREST],
        [
            INTEREST_LEVEL,
            places.width.start + terms.features,
            places.interest.start + terms.features,
        ],
        default=places.lift.start + terms.bands,
    )
    trait_shares = np.where(terms.traits == Trait.TILT, TILT_SHARE, 1.0)
    groups = np.array([*of_mean, *of_traits, SCALE_POWER])
    shares = np.concatenate([np.ones(len(of_mean)), trait_shares, [1.0]])
    return groups, shares


def _typical_variances(n_features: int, places: FeatureGroups, start: Fitted) -> Array:
    """Those of the mean fall geometrically from band to band, so that smooth effects come first."""
    bands = np.arange(BANDS)
    # Valuations are in reference prices, so their mean is about 1.
    squared_valuation = 1 + start.means.var() + start.link.scale**2
    of_one_feature = ADDITIVE[0] / n_features * ADDITIVE[1] ** bands
    typical = np.empty(places.lift.stop)
    typical[INTERCEPT] = INTERCEPT_SD**2
    typical[JUMPS] = 1
    typical[UNUSED] = PINNED
    typical[INTEREST_LEVEL] = MEAN_INTEREST[1] ** 2
    typical[SCALE_POWER] = POWER[1] ** 2
    typical[BEND] = TYPICAL_BEND
    typical[places.additive] = squared_valuation * np.tile(of_one_feature, n_features)
    typical[places.interactions] = squared_valuation * INTERACTION[0] * INTERACTION[1] ** bands
    typical[places.width] = WIDTH / n_features
    typical[places.interest] = INTEREST_VARIANCE / n_features
    typical[places.lift] = LIFT / n_features
    return typical


def _variance_limits(
    typical: Array, pinned: Array, places: FeatureGroups, noise_scale: float
) -> Array:
    """A row of each group's least variance, and a row of its greatest."""
    least, greatest = np.zeros(len(typical)), np.full(len(typical), np.inf)
    least[BEND], greatest[BEND] = (PINNED, PINNED) if pinned[BEND] else BEND_LIMITS
    # Once these had shrunk, the mean would explain who is interested, and prices would fall.
    least[places.interest] = typical[places.interest]
    room = max(room_for_lifts(noise_scale), LEAST_ROOM)
    greatest[places.lift] = MOST_LIFT * room**2 * typical[places.lift]
    return np.array([least, greatest])


def _centres(pinned: Array) -> Array:
    """Each group's prior mean. If pinned, everyone is interested and the price scale is linear."""
    centres = np.zeros(len(pinned))
    centres[INTEREST_LEVEL] = EVERYONE if pinned[INTEREST_LEVEL] else MEAN_INTEREST[0]
    centres[SCALE_POWER] = 1 if pinned[SCALE_POWER] else POWER[0]
    return centres


def _link_prior(link: Link) -> tuple[Array, Array]:
    """The mean of its coefficients, and the precision of its value at zero and of its mean slope.

    The mean slope is pulled towards 1, which keeps the noise's width, and towards 0, the more
    strongly the narrower the noise already is.
    """
    towards_one, towards_zero = 0.25, (NARROWEST / link.scale) ** 2
    slope_precision = towards_one + towards_zero
    anchor = np.pad(np.full((len(KNOTS),) * 2, slope_precision / len(KNOTS) ** 2), (1, 0))
    anchor[0, 0] = ZERO_SD**-2
    mean = LOGISTIC * towards_one / slope_precision
    mean[0] = link.coefficients[0]
    return mean, anchor
