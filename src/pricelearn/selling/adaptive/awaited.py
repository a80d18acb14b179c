"""Putting outcomes back in the order of their offers.

A refusal is often a time-out, and so is reported long after a sale to the same crowd. Taken as they
come, the newest outcomes would all be sales. So an outcome is held back for as long as an earlier
offer can still be expected to get its own.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.demand.order import Order

# The newest offers without an outcome are remembered, up to this many.
MOST_AWAITED = 20_000
# An offer is awaited for this many times as long as most of the latest sales took, or refusals.
SLACK, MOST, LATEST = 1.25, 0.9, 200
# Nothing is held back for fewer offers than this share of the outcomes that would wait.
NEGLIGIBLE = 0.02
# A reported price may differ by this share from the quote, which may have been rounded.
ROUNDING = 0.02
# An outcome that is missing may only be late. It takes this long to tell, or twice the patience.
SETTLING = 2000
# The patience has grown by much once it exceeds twice the last, and this.
LEEWAY = 100
UNKNOWN = -1


def _none() -> Array:
    return np.empty(0)


@dataclass
class Awaited:
    """Time is counted in offers and outcomes. All the offers of one call have the same time."""

    now: int = 0
    # When an offer was first given up, or else the delays last grew by much.
    upset_at: int = UNKNOWN
    # Of the offers without an outcome, oldest first.
    keys: Array = field(default_factory=lambda: np.empty(0, np.uint64))
    prices: Array = field(default_factory=_none)
    times: Array = field(default_factory=_none)
    # How long the latest outcomes took.
    sale_delays: Array = field(default_factory=_none)
    refusal_delays: Array = field(default_factory=_none)
    # A row for each outcome that is held back: the features, the price, the outcome and the time.
    held: Array = field(default_factory=_none)

    def offer(self, X: Array, prices: Array) -> None:
        self.now += len(X)
        self.keys = np.concatenate([self.keys, _keys(X)])[-MOST_AWAITED:]
        self.prices = np.concatenate([self.prices, prices])[-MOST_AWAITED:]
        self.times = np.concatenate([self.times, np.full(len(X), self.now)])[-MOST_AWAITED:]

    @property
    def order(self) -> Order:
        """Of what is released."""
        if not self.now:
            return Order.UNKNOWN
        if self.upset_at == UNKNOWN:
            return Order.KEPT
        settled_at = self.upset_at + max(SETTLING, 2 * self._patience)
        return Order.KEPT if self.now > settled_at else Order.UPSET

    def released(self, X: Array, prices: Array, sold: Array) -> tuple[Array, Array, Array]:
        """The outcomes that can be learnt now. One that fits no offer is never held back."""
        if not len(self.times):
            return X, prices, sold
        patience = self._patience
        times = self._answer(X, prices, sold)
        has_given_up = self._first_awaited() > 0
        if (has_given_up and self.upset_at == UNKNOWN) or self._patience > 2 * patience + LEEWAY:
            self.upset_at = self.now
        rows = np.column_stack([X, prices, sold, times])
        rows = np.concatenate([self.held.reshape(-1, rows.shape[1]), rows])
        rows = rows[rows[:, -1].argsort(kind="stable")]
        complete = self._complete(rows[:, -1])
        ready, self.held = rows[:complete], rows[complete:]
        self.now += len(X)
        return ready[:, :-3], ready[:, -3], ready[:, -2]

    def _complete(self, times: Array) -> int:
        """How many of the outcomes, whose offers had these times, need wait no longer."""
        awaited = self.times[self._first_awaited() :]
        complete = int(times.searchsorted(awaited[0])) if len(awaited) else len(times)
        if len(awaited) < NEGLIGIBLE * (len(times) - complete):
            return len(times)
        return max(complete, len(times) - MOST_AWAITED)

    def _answer(self, X: Array, prices: Array, sold: Array) -> Array:
        """Strike out each outcome's offer, and return that offer's time."""
        times, rows = np.full(len(X), float(UNKNOWN)), slice(-2 * MOST_AWAITED, None)
        is_open = np.ones(len(self.keys), bool)
        first = self._first_awaited()
        outcomes = _keys(X[rows]), np.ascontiguousarray(prices[rows]), sold[rows] == 1
        places = _match(self.keys, self.prices, is_open, first, *outcomes)
        is_found = places != UNKNOWN
        times[rows][is_found] = self.times[places[is_found]]
        self.keys, self.prices = self.keys[is_open], self.prices[is_open]
        self.times = self.times[is_open]
        is_known = times != UNKNOWN
        delays, is_sale = self.now - times[is_known], sold[is_known] == 1
        self.sale_delays = _latest(self.sale_delays, delays[is_sale])
        self.refusal_delays = _latest(self.refusal_delays, delays[~is_sale])
        del self._patience
        return times

    def _first_awaited(self) -> int:
        """The offers before this one are given up."""
        return int(self.times.searchsorted(self.now - self._patience, "right"))

    @cached_property
    def _patience(self) -> float:
        if not len(self.refusal_delays):
            return np.inf
        kinds = [delays for delays in (self.sale_delays, self.refusal_delays) if len(delays)]
        return SLACK * float(max(np.sort(delays)[int(MOST * len(delays))] for delays in kinds))


def _keys(X: Array) -> Array:
    """The same features give the same number."""
    odd = np.arange(1, 2 * X.shape[1], 2, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    # Single precision, since features may have been stored so between the offer and its outcome.
    bits = X.clip(-1e38, 1e38).astype(np.float32).view(np.uint32)
    return np.asarray(bits @ odd)


def _latest(earlier: Array, new: Array) -> Array:
    """A large batch is represented from its first row to its last."""
    return np.concatenate([earlier, new[:: len(new) // LATEST + 1]])[-LATEST:]


@compiled
def _match(
    offer_keys: Array,
    quotes: Array,
    is_open: Array,
    first_awaited: int,
    keys: Array,
    prices: Array,
    sold: Array,
) -> Array:
    """Each outcome's offer: the one with its features and the nearest price.

    Of equal offers a sale takes the newest, and a refusal the oldest that is still awaited.
    """
    places = np.full(len(keys), UNKNOWN)
    for row in range(len(keys)):
        least = ROUNDING * prices[row]
        for offer in range(len(offer_keys)):
            if offer_keys[offer] == keys[row] and is_open[offer]:
                gap = abs(quotes[offer] - prices[row])
                if gap < least or (gap == least and (sold[row] or places[row] < first_awaited)):
                    places[row], least = offer, gap
        if places[row] != UNKNOWN:
            is_open[places[row]] = False
    return places
