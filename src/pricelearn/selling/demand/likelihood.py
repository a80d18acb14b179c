"""The log-likelihood of all outcomes, averaged over the uncertainty in each mean valuation.

Plugging in the fitted means instead would let them explain the noise away, and the noise
curve would come out too steep.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.information import ScoreParts, score_products
from pricelearn.selling.demand.link import SPLINES, Link
from pricelearn.selling.demand.scales import PriceScale
from pricelearn.selling.demand.traits import LIMITS, Trait, TraitTerms

# Three-point Gauss-Hermite quadrature, narrowed: at full width the curve comes out too flat.
NARROW = 0.77
NODES, MASSES = np.array([[-(3**0.5)], [0], [3**0.5]]), np.array([[1], [4], [1]]) / 6
# Log-odds are cut off here, where a chance is still a normal number.
CERTAIN = 60.0


class Offers(NamedTuple):
    X: Array
    prices: Array  # divided by the level at the time
    sold: Array
    interest_factor: Array  # at the time; see `Level.interest_factor`

    @property
    def sales(self) -> int:
        """A gift that was taken says nothing of what would be paid."""
        return int(np.count_nonzero(self.prices * self.sold))

    def take(self, rows: slice | Array) -> "Offers":
        return Offers(*(part[rows] for part in self))


class Fitted(NamedTuple):
    """All that the likelihood depends on. Each array has a value for each offer."""

    means: Array
    traits: Array  # a row for each trait
    scale: PriceScale
    link: Link


class Quadratic(NamedTuple):
    """The log-likelihood near a fit, as -x'(information)x/2 + x'(target).

    x holds the coefficients of the mean and of the traits, then the power and the link.
    `mean_target` is the right-hand side for reproducing the fit's means alone.
    """

    information: Array
    target: Array
    mean_target: Array


class Scores(NamedTuple):
    """By node and offer, the residual and the chance's derivatives, over its standard error."""

    residual: Array
    mean: Array
    traits: Array  # by trait too
    log_odds: Array
    odds_now: Array
    cell: Array
    share: Array


@dataclass(frozen=True)
class Likelihood:
    design: Array
    terms: TraitTerms
    offers: Offers
    pivot: float

    @cached_property
    def trait_design(self) -> Array:
        return self.design[:, self.terms.columns].astype(float, order="C")

    def at(self, point: Array, like: Fitted) -> Fitted:
        ends = np.cumsum([self.design.shape[1], len(self.terms.columns)])
        mean, coefficients, rest = np.split(point, ends)
        traits = self.terms.by_trait(coefficients) @ self.trait_design.T
        return Fitted(
            (self.design @ mean.astype(np.float32)).astype(float),
            traits.clip(LIMITS[:, :1], LIMITS[:, 1:]),
            replace(like.scale, power=float(rest[0])),
            replace(like.link, coefficients=rest[1:]),
        )

    def chances(self, fitted: Fitted, doubt: Array) -> Array:
        """By node and offer."""
        odds = fitted.link.log_odds(self.offsets(fitted, doubt))
        return self._ceilings(fitted) * _willing(odds, fitted.traits)

    def loss(self, fitted: Fitted, doubt: Array) -> float:
        chances = self.chances(fitted, doubt)
        return float(-(MASSES * np.log(np.abs(1 - self.offers.sold - chances))).sum())

    def scores(self, fitted: Fitted, doubt: Array) -> Scores:
        log_widths, interest, _, tilts = fitted.traits
        offsets = self.offsets(fitted, doubt)
        cell, share = fitted.link.locate(offsets)
        odds, slopes = fitted.link.evaluate(cell, share)
        willing = _willing(odds, fitted.traits)
        chances = self._ceilings(fitted) * willing
        roots = np.sqrt(MASSES * chances / (1 - chances))
        by_lift = roots * (1 - willing)
        by_odds = -by_lift * np.exp(tilts)
        by_offset = by_odds * slopes
        by_width = by_offset * (self.pivot - offsets)
        return Scores(
            roots * (self.offers.sold / chances - 1),
            -by_offset * np.exp(-log_widths),
            np.array([by_width, roots * expit(-interest), by_lift, by_odds * odds]),
            by_odds,
            odds,
            cell,
            share,
        )

    def expand(self, fitted: Fitted, doubt: Array) -> Quadratic:
        """Fisher scoring's approximation. `fitted` need not lie in the span of the columns."""
        s = self.scores(fitted, doubt)
        power = -s.mean * fitted.scale.bend(self.offers.prices)
        working = s.residual + s.log_odds * s.odds_now + power * fitted.scale.power
        working += s.mean * fitted.means + np.einsum("tno,to->no", s.traits, fitted.traits)
        # The working response is treated as one more coefficient's score.
        scores = ScoreParts(s.mean, s.traits, power, working, s.log_odds, s.cell, s.share)
        whole, mean_target = score_products(
            self.design, self.trait_design, self.terms.traits, scores, fitted.means
        )
        response = len(whole) - SPLINES.shape[1] - 1
        rows = np.delete(whole, response, axis=0)
        return Quadratic(np.delete(rows, response, axis=1), rows[:, response], mean_target)

    def offsets(self, fitted: Fitted, doubt: Array) -> Array:
        """By node and offer, the point at which the noise curve is read."""
        gaps = fitted.scale(self.offers.prices) - fitted.means - self.pivot
        widths = np.exp(fitted.traits[Trait.LOG_WIDTH])
        return self.pivot + (gaps + NARROW * doubt * NODES) / widths

    def _ceilings(self, fitted: Fitted) -> Array:
        interested = self.offers.interest_factor * expit(fitted.traits[Trait.INTEREST])
        return np.minimum(interested, expit(LIMITS[Trait.INTEREST, 1]))


def _willing(refusal_odds: Array, traits: Array) -> Array:
    """The chance that an interested customer buys, given the noise curve's log-odds."""
    own_odds = refusal_odds * np.exp(traits[Trait.TILT]) - traits[Trait.LIFT]
    return 1 / (1 + np.exp(own_odds.clip(-CERTAIN, CERTAIN)))
