"""The log-likelihood of all outcomes, averaged over the uncertainty in each mean valuation.

Plugging in the fitted means instead would let them explain the noise away, and the noise
curve would come out too steep.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.demand.basis import BLOCK
from pricelearn.demand.link import SPLINES, Link
from pricelearn.demand.model import INTEREST, limited
from pricelearn.demand.scales import PriceScale

# Three-point Gauss-Hermite quadrature, narrowed: at full width the curve comes out too flat.
NARROW = 0.77
NODES, MASSES = np.array([-(3**0.5), 0, 3**0.5]), np.array([1, 4, 1]) / 6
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
    """By offer and node, the residual and the chance's derivatives, over its standard error."""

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
        return float(
            -np.log(np.abs((1 - self.offers.sold)[:, None] - chances)).sum(axis=0) @ MASSES
        )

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
            roots * (self.offers.sold[:, None] / chances - 1),
            steep * np.exp(-fitted.log_widths)[:, None],
            steep * (offsets - self.pivot),
            roots * expit(-fitted.interest)[:, None],
            -falls,
            odds,
            cell,
            share,
        )

    def expand(self, fitted: Fitted, doubt: Array) -> Quadratic:
        """Fisher scoring's approximation. `fitted` need not lie in the span of the columns."""
        s, size = self.scores(fitted, doubt), self.design.shape[1]
        power = -s.mean * fitted.scale.bend(self.offers.prices)[:, None]
        working = s.residual + s.log_odds * s.odds_now + power * fitted.scale.power
        for score, values in zip((s.mean, s.log_width, s.interest), fitted[:3], strict=True):
            working += score * values[:, None]
        # The few other coefficients and the working response are treated as columns alike.
        ones = self.simple[:, :1]
        others = [(s.log_width, self.simple), (s.interest, self.simple), (power, ones)]
        others.append((working, ones))
        starts = np.arange(0, 2 * s.cell.size + 1, 2)
        cells = np.stack([s.cell, s.cell + 1], axis=2).ravel()
        shares = np.stack([1 - s.share, s.share], axis=2)

        def on_grid(values: Array, rows: Array) -> csr_array:
            spread = (values[..., None] * shares).ravel()
            return csr_array((spread, cells, rows), shape=(len(rows) - 1, len(SPLINES)))

        def with_link(score: Array) -> csr_array:
            return on_grid(score * s.log_odds, starts[:: len(NODES)])

        def with_others(score: Array) -> list[Array]:
            return [np.vecdot(score, other)[:, None] * columns for other, columns in others]

        weights = np.vecdot(s.mean, s.mean)
        sides = [
            *with_others(s.mean),
            with_link(s.mean) @ SPLINES,
            (weights * fitted.means)[:, None],
        ]
        own, mixed = _products(self.design, weights, sides)
        among = np.block([[c.T @ side for side in with_others(score)] for score, c in others])
        linked = np.vstack([(c.T @ with_link(score)) @ SPLINES for score, c in others])
        roots = on_grid(s.log_odds, starts)
        small = np.block([[among, linked], [linked.T, SPLINES.T @ ((roots.T @ roots) @ SPLINES)]])
        whole = np.block([[own, mixed[:, :-1]], [mixed[:, :-1].T, small]])
        response = size + len(among) - 1
        rows = np.delete(whole, response, axis=0)
        return Quadratic(np.delete(rows, response, axis=1), rows[:, response], mixed[:, -1])

    def _ceilings(self, fitted: Fitted) -> Array:
        return np.minimum(self.offers.appetite * expit(fitted.interest), expit(INTEREST[1]))[
            :, None
        ]

    def _offsets(self, fitted: Fitted, doubt: Array) -> Array:
        gaps = fitted.scale(self.offers.prices) - fitted.means - self.pivot
        return (
            self.pivot
            + (gaps[:, None] + NARROW * doubt[:, None] * NODES)
            * np.exp(-fitted.log_widths)[:, None]
        )


def _products(design: Array, weights: Array, sides: list[Array]) -> tuple[Array, Array]:
    """The design's products with itself under `weights`, and with the `sides`."""
    size = design.shape[1]
    own, mixed = np.zeros((size, size)), np.zeros((size, sum(side.shape[1] for side in sides)))
    # Subnormal numbers would slow the products a hundredfold.
    scales = np.sqrt(np.where(weights > 1e-9, weights, 0)).astype(np.float32)
    for start in range(0, len(design), BLOCK):
        rows = slice(start, start + BLOCK)
        scaled = design[rows] * scales[rows, None]
        own += scaled.T @ scaled
        block = np.hstack([side[rows] for side in sides], dtype=np.float32)
        mixed += design[rows].T @ (block * (np.abs(block) > 1e-12))
    return own, mixed
