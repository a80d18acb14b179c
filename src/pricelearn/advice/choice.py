"""Each customer's best price, within the seller's limits and the log's evidence."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from pricelearn.advice.log import Tried
from pricelearn.advice.models import Model, blocks
from pricelearn.core.arrays import Array
from pricelearn.core.settings import Settings
from pricelearn.offers.quoted import Range
from pricelearn.policies.quoting import Terms

STEPS = np.linspace(0, 1, 101)
DIGITS = 4
# A price this close to one that was tried counts as tried: 9.99 is as good as 10.
CLOSE = 0.005


class Limits(Settings):
    price_floor: float | None = Field(None, ge=0)
    price_cap: float | None = Field(None, gt=0)
    price_ladder: tuple[Annotated[float, Field(gt=0)], ...] | None = Field(None, min_length=1)

    def terms(self, costs: Array, floors: Array | None = None, caps: Array | None = None) -> Terms:
        """`floors` and `caps` narrow these. A cost above every allowed price is cut to the top."""
        low = np.maximum(
            np.full(len(costs), self.price_floor or 0.0), 0 if floors is None else floors
        )
        high = np.full(len(costs), self.price_cap or np.inf)
        ladder = None if self.price_ladder is None else np.unique(self.price_ladder)
        terms = Terms(low, high if caps is None else np.minimum(high, caps), 0 * costs, ladder)
        top = terms.checked().high
        if ladder is not None:
            top = ladder[np.searchsorted(ladder, top, "right") - 1]
        lowered = costs if (costs > top).all() else np.minimum(costs, top)
        return terms._replace(cost=lowered).checked()


class Choice(NamedTuple):
    prices: Array
    chances: Array
    # 1 where a higher price might be better but is beyond the evidence, -1 for a lower, 2 for both
    # or where the seller's limits leave no price within it, and otherwise 0.
    edges: Array


def choose(model: Model, X: Array, quoted: Range, terms: Terms, tried: Tried) -> Choice:
    """Without a ladder of the seller's, the log's rungs are kept to wherever they are allowed."""
    choice = Choice(np.empty(len(X)), np.empty(len(X)), np.empty(len(X), int))
    for rows in blocks(len(X)):
        prices, room = _candidates(quoted.of(rows), terms.of(rows), tried.rungs)
        chances = model.chances(X[rows], prices)
        margins, untried = (prices - terms.cost[rows, None]) * chances, np.zeros(prices.shape, bool)
        for start, end in tried.gaps:
            untried |= (prices > (1 + CLOSE) * start) & (prices < (1 - CLOSE) * end)
        stranded, free = untried.all(axis=1), margins.argmax(axis=1)
        untried[stranded] = False
        best = np.where(untried, -np.inf, margins).argmax(axis=1)[:, None]
        choice.prices[rows] = chosen = np.take_along_axis(prices, best, axis=1)[:, 0]
        choice.chances[rows] = np.take_along_axis(chances, best, axis=1)[:, 0]
        below, above = (room & (chosen[:, None] == prices[:, [0, -1]])).T
        low, high = (1 - CLOSE) * quoted.low[rows], (1 + CLOSE) * quoted.high[rows]
        lost = (chosen < low) | (chosen > high) | stranded | (below & above)
        sides = [lost, above | (free > best[:, 0]), below | (free < best[:, 0])]
        choice.edges[rows] = np.select(sides, [2, 1, -1])
    return choice


def _candidates(quoted: Range, terms: Terms, rungs: Array) -> tuple[Array, Array]:
    """Rising rows of prices, and whether the seller would allow a lower and a higher one."""
    low, high = (np.clip(end, terms.low, terms.high)[:, None] for end in quoted[:2])
    if terms.ladder is not None:
        ladder, allowed = terms.ladder, terms.allows(terms.ladder)
        wider = (1 - CLOSE) * low, (1 + CLOSE) * high
        distances = np.where(allowed, np.abs(ladder - np.clip(ladder, *wider)), np.inf)
        prices = _padded(ladder, distances == distances.min(axis=1, keepdims=True))
        limits = _padded(ladder, allowed)
        return prices, prices[:, [0, -1]] != limits[:, [0, -1]]
    if len(rungs) and (inside := (low <= rungs) & (rungs <= high)).any(axis=1).all():
        prices = _padded(rungs, inside)
    else:
        unit = 10.0 ** (DIGITS - 1 - np.floor(np.log10(low)))
        prices = np.clip(np.round(low * (high / low) ** STEPS * unit) / unit, low, high)
        prices[:, 0], prices[:, -1] = low[:, 0], high[:, 0]
        if len(rungs) and (served := inside.any(axis=1)).any():
            wide = np.pad(_padded(rungs, inside), [(0, 0), (0, len(STEPS) - len(rungs))], "edge")
            prices[served] = wide[served]
    return prices, np.column_stack([terms.low < quoted.low, terms.high > quoted.high])


def _padded(rungs: Array, kept: Array) -> Array:
    """Each row's stretch of kept rungs, with its ends repeated in place of the others."""
    first, last = kept.argmax(axis=1), len(rungs) - 1 - kept[:, ::-1].argmax(axis=1)
    return rungs[np.clip(np.arange(len(rungs)), first[:, None], last[:, None])]
