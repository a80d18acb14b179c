"""The log-likelihood of all outcomes, averaged over the uncertainty in each mean valuation.

Plugging in the fitted means instead would let them explain the noise away, and the noise
curve would come out too steep.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.demand.information import score_products
from pricelearn.demand.link import SPLINES, Link
from pricelearn.demand.model import INTEREST, limited
from pricelearn.demand.scales import PriceScale

# Three-point Gauss-Hermite quadrature, narrowed: at full width the curve comes out too flat.
NARROW = 0.77
NODES, MASSES = np.array([[-(3**0.5)], [0], [3**0.5]]), np.array([[1], [4], [1]]) / 6
# Log-odds are cut off here, where a chance is still a normal number.
CERTAIN = 60.0


class Offers(NamedTuple):
    X: Array
    prices: Array  # divided by the level at the time
    sold: Array
    appetite: Array  # the factor on the share of interested customers at the time


class Fitted(NamedTuple):
    """All that the likelihood depends on. Each array has a value for each offer."""

    means: Array
    log_widths: Array
    interest: Array  # the log-odds of buying at some price
    scale: PriceScale
    link: Link


class Quadratic(NamedTuple):
    """The log-likelihood near a fit, as -x'(information)x/2 + x'(target).

    x holds the coefficients of the mean, the log width and the interest, then the power and the
    link. `mean_target` is the right-hand side for reproducing the fit's means alone.
    """

    information: Array
    target: Array
    mean_target: Array


class Scores(NamedTuple):
    """By node and offer, the residual and the chance's derivatives, over its standard error."""

    residual: Array
    mean: Array
    log_width: Array
    interest: Array
    log_odds: Array
    odds_now: Array
    cell: Array
    share: Array


@dataclass(frozen=True)
class Likelihood:
    design: Array
    simple: Array  # the columns that widths and interest depend on; the first is one
    offers: Offers
    pivot: float

    def at(self, point: Array, like: Fitted) -> Fitted:
        size, count = self.design.shape[1], self.simple.shape[1]
        mean, width, interest, rest = np.split(point, np.cumsum([size, count, count]))
        return Fitted(
            (self.design @ mean.astype(np.float32)).astype(float),
            *limited(self.simple @ width, self.simple @ interest),
            replace(like.scale, power=float(rest[0])),
            replace(like.link, coefficients=rest[1:]),
        )

    def loss(self, fitted: Fitted, doubt: Array) -> float:
        odds = np.clip(fitted.link.log_odds(self._offsets(fitted, doubt)), -CERTAIN, CERTAIN)
        chances = self._ceilings(fitted) / (1 + np.exp(odds))
        return float(-(MASSES * np.log(np.abs(1 - self.offers.sold - chances))).sum())

    def scores(self, fitted: Fitted, doubt: Array) -> Scores:
        offsets = self._offsets(fitted, doubt)
        cell, share = fitted.link.locate(offsets)
        odds, slopes = fitted.link.evaluate(cell, share)
        willing = 1 / (1 + np.exp(np.clip(odds, -CERTAIN, CERTAIN)))
        chances = self._ceilings(fitted) * willing
        roots = np.sqrt(MASSES * chances / (1 - chances))
        falls = roots * (1 - willing)
        steep = falls * slopes
        return Scores(
            roots * (self.offers.sold / chances - 1),
            steep * np.exp(-fitted.log_widths),
            steep * (offsets - self.pivot),
            roots * expit(-fitted.interest),
            -falls,
            odds,
            cell,
            share,
        )

    def expand(self, fitted: Fitted, doubt: Array) -> Quadratic:
        """Fisher scoring's approximation. `fitted` need not lie in the span of the columns."""
        s = self.scores(fitted, doubt)
        power = -s.mean * fitted.scale.bend(self.offers.prices)
        working = s.residual + s.log_odds * s.odds_now + power * fitted.scale.power
        for score, values in zip((s.mean, s.log_width, s.interest), fitted[:3], strict=True):
            working += score * values
        # The working response is treated as one more coefficient's score.
        scores = (s.mean, s.log_width, s.interest, power, working, s.log_odds)
        whole, mean_target = score_products(
            self.design, self.simple, scores, s.cell, s.share, fitted.means
        )
        response = len(whole) - SPLINES.shape[1] - 1
        rows = np.delete(whole, response, axis=0)
        return Quadratic(np.delete(rows, response, axis=1), rows[:, response], mean_target)

    def _ceilings(self, fitted: Fitted) -> Array:
        return np.minimum(self.offers.appetite * expit(fitted.interest), expit(INTEREST[1]))

    def _offsets(self, fitted: Fitted, doubt: Array) -> Array:
        gaps = fitted.scale(self.offers.prices) - fitted.means - self.pivot
        return self.pivot + (gaps + NARROW * doubt * NODES) * np.exp(-fitted.log_widths)
