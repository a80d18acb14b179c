"""The search beyond the present best price, for one that the outcomes have not ruled out."""

import numpy as np
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.demand.hope import LIFTS, OFFSETS, shares
from pricelearn.demand.model import Belief, Demand
from pricelearn.pricing.limits import Limits
from pricelearn.pricing.menu import Menu

# A price is worth a search if it may gain more than the first of these shares of the best margin.
# What it may gain beyond that counts up to the second.
LEAST_GAIN, MOST_GAIN = 0.1, 0.5
# The largest share of customers who are used for the search.
MOST_SEARCHED = 0.3
# After n customers, the share PROBED / (1 + n / PROBE_SPAN)^2 of prices are probes: a dozen in all.
PROBED, PROBE_SPAN = 0.3, 60
PROBE_FACTORS = (1.3, 2.5)
FINE_OFFSETS, STEP = np.linspace(OFFSETS[0], OFFSETS[-1], 121, retstep=True)
TO_FINE = shares(FINE_OFFSETS, OFFSETS).T


def with_search(
    weights: Array, offered: Menu, values: Array, demand: Demand, belief: Belief
) -> Array:
    """The weights of the offered prices, with a part moved to those that show promise.

    `values` are those prices on the model's scale.
    """
    odds_factors = np.exp(shares(belief.lifts, LIFTS) @ demand.hopes @ TO_FINE)
    widths = demand.link.scale * np.exp(belief.log_widths)
    offsets = (values - belief.means[:, None]) / widths[:, None]
    places = (offsets - FINE_OFFSETS[0]) / STEP
    promise = _promise(offered.sales, offered.margins, places, odds_factors)
    # Searching among customers who would mostly buy at no price costs more than it teaches.
    return _mixed(weights, promise, expit(belief.interest))


def with_probes(prices: Array, limits: Limits, served: int, rng: np.random.Generator) -> Array:
    """A few early prices are raised far beyond the model's reach, where other buyers may be."""
    coins, places = rng.random((2, len(prices)))
    earlier = served + np.arange(len(prices))
    is_probe = coins < PROBED / (1 + earlier / PROBE_SPAN) ** 2
    if not is_probe.any():
        return prices
    probes = np.minimum(prices * np.interp(places, [0, 1], PROBE_FACTORS), limits.high)
    return np.where(is_probe, probes, prices)


@compiled
def _promise(chances: Array, margins: Array, places: Array, odds_factors: Array) -> Array:
    """What each price may gain, times the share of the best margin that it is expected to keep."""
    promise, last = np.empty(chances.shape), odds_factors.shape[1] - 1
    for row in range(len(chances)):
        best, hoped = 1e-300, 1.0
        for column in range(chances.shape[1]):
            best = max(best, margins[row, column])
        for column in range(chances.shape[1]):
            chance, kept = chances[row, column], max(margins[row, column], 0) / best
            place = min(places[row, column] + 0.5, last) if places[row, column] > 0 else 0
            factor = odds_factors[row, int(place)]
            # No price can sell better than a lower one.
            hoped = min(hoped, chance * factor / (1 - chance + chance * factor))
            gain = kept * hoped / max(chance, 1e-300) - 1
            promise[row, column] = kept * min(max(gain - LEAST_GAIN, 0), MOST_GAIN)
    return promise


@compiled
def _mixed(weights: Array, promise: Array, interested: Array) -> Array:
    """The greatest promise sets the share that is moved, and it goes to each price by its own."""
    mixed = weights.copy()
    for row in range(len(weights)):
        total, promised, greatest = 0.0, 1e-300, 0.0
        for column in range(weights.shape[1]):
            total += weights[row, column]
            promised += promise[row, column]
            greatest = max(greatest, promise[row, column])
        searched = interested[row] * min(greatest, MOST_SEARCHED)
        for column in range(weights.shape[1]):
            mixed[row, column] *= 1 - searched
            mixed[row, column] += searched * total * promise[row, column] / promised
    return mixed
