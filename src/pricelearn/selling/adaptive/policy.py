"""The policy's face: what it is asked, what it quotes and what it saves."""

import warnings
from collections.abc import Sequence
from typing import Annotated, Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from pricelearn.core.arrays import Array, finite, one_or_each
from pricelearn.core.errors import DataWarning, InputError
from pricelearn.core.record import State, flatten, unflatten
from pricelearn.core.row_labels import in_row_order
from pricelearn.core.settings import Settings
from pricelearn.selling.adaptive.awaited import Awaited
from pricelearn.selling.adaptive.quoted_range import QuotedRange
from pricelearn.selling.adaptive.quoting import exploring_weights, menu
from pricelearn.selling.adaptive.search import with_search
from pricelearn.selling.demand.basis import BLOCK
from pricelearn.selling.demand.history import Column
from pricelearn.selling.demand.learner import Learner
from pricelearn.selling.demand.level import capped_factor
from pricelearn.selling.demand.stored import learner_state, restore_learner
from pricelearn.selling.pricing.limits import Amount, Limits
from pricelearn.selling.pricing.menu import Menu, draw
from pricelearn.simulation.policy import Policy

Ingredient = Literal[
    "sparse",
    "bending",
    "structural",
    "drift",
    "exploration",
    "search",
    # Parts of the structural model.
    "interactions",
    "metric",
    "jumps",
    "evidence",
    "noise_shape",
    "price_scale",
    "noise_width",
    "non_buyers",
    "buyer_mix",
    "caution",
    "optimism",
]
PerRow = ArrayLike | None
Ladder = Sequence[float] | None

# Standard errors added to the mean: a price that always sells would never correct a low one.
OPTIMISM = 0.4
# The share of the doubt about the mean that the noise curve is averaged over.
CAUTION = 0.6
# The first prices span this factor below the cap. The span widens as refusals mount up.
FIRST_SPAN = 6
# Each sale cancels this many of those refusals. So a sale pauses the widening and does not end it,
# since the buyer may have had an unusually high valuation.
REFUSALS_PER_SALE = 40


class AdaptiveSettings(Settings):
    price_floor: float = Field(0.0, ge=0)
    price_cap: float | None = Field(None, ge=0)
    price_ladder: tuple[Annotated[float, Field(ge=0)], ...] | None = Field(None, min_length=1)
    without: tuple[Ingredient, ...] = ()


class AdaptivePolicy(Policy):
    """Learns demand from every outcome, at whatever price it was seen, and follows its drift."""

    name = "adaptive"
    settings: AdaptiveSettings

    def _start(self) -> None:
        self._own_limits = self._limits(1)
        self._learner = Learner(self._width, self.price_max, self.settings.without, self._rng)
        self._quoted = QuotedRange(self._learner)
        self._awaited = Awaited()

    def batch_size(self) -> int:
        return 10

    @overload
    def price(
        self,
        X: ArrayLike,
        price_floor: PerRow = None,
        price_cap: PerRow = None,
        *,
        cost: PerRow = None,
        price_ladder: Ladder = None,
        return_propensity: Literal[False] = False,
    ) -> Array: ...

    @overload
    def price(
        self,
        X: ArrayLike,
        price_floor: PerRow = None,
        price_cap: PerRow = None,
        *,
        cost: PerRow = None,
        price_ladder: Ladder = None,
        return_propensity: Literal[True],
    ) -> tuple[Array, Array]: ...

    def price(
        self,
        X: ArrayLike,
        price_floor: PerRow = None,
        price_cap: PerRow = None,
        *,
        cost: PerRow = None,
        price_ladder: Ladder = None,
        return_propensity: bool = False,
    ) -> Array | tuple[Array, Array]:
        """A price for each row of X, drawn near the best one so that learning goes on.

        Parameters
        ----------
        X : array or DataFrame of shape (n, n_features)
            The customers.
        price_floor, price_cap : float or array of shape (n,), optional
            They narrow the limits that the policy was made with.
        cost : float or array of shape (n,), optional
            What a sale costs. The policy then seeks margin, and never quotes below cost.
        price_ladder : sequence of float, optional
            The only prices allowed. For this call, it replaces the policy's own.
        return_propensity : bool
            Whether to return the chance with which each price was drawn. It needs a `price_ladder`.

        Returns
        -------
        prices : array of shape (n,)
        propensities : array of shape (n,)
            Only if asked for.
        """
        if return_propensity and price_ladder is None and self.settings.price_ladder is None:
            raise InputError("return_propensity needs a price_ladder, here or in make_policy")
        with self._lock:
            contexts, limits = self._request(X, price_floor, price_cap, cost, price_ladder)
            self._note_columns(X)
            if self._learner.is_ready:
                explore = "exploration" not in self.settings.without
                prices, propensities = self._quote(contexts, limits, explore)
            else:
                prices, propensities = self._first_prices(limits)
            self._awaited.offer(contexts, prices)
        return (prices, propensities) if return_propensity else prices

    def best_price(
        self,
        X: ArrayLike,
        price_floor: PerRow = None,
        price_cap: PerRow = None,
        *,
        cost: PerRow = None,
        price_ladder: Ladder = None,
    ) -> Array:
        """The price with the highest estimated revenue, or margin. Calling it changes nothing.

        `X`, `price_floor`, `price_cap`, `cost` and `price_ladder` are as for `price`. A
        `DataWarning` tells of any price outside the range that similar customers were quoted.
        """
        with self._lock:
            contexts, limits = self._request(X, price_floor, price_cap, cost, price_ladder)
            if self._learner.ensemble is not None:
                best = self._quote(contexts, limits, explore=False)[0]
                self._quoted.warn_beyond(contexts, best)
                return best
        # Before any fit, valuations are taken to be uniform up to the top price.
        best = np.clip((self.price_max + limits.cost) / 2, limits.low, limits.high)
        if limits.ladder is None:
            return best
        return limits.ladder[limits.rungs_near(best, best).argmax(axis=1)]

    def sale_probability(self, X: ArrayLike, prices: ArrayLike) -> Array:
        """The estimated chance of a sale to each row of `X`; `prices` is one price or one each."""
        with self._lock:
            contexts, learner = self._contexts(X), self._learner
            offered = one_or_each(in_row_order(prices, X, "prices"), "prices", len(contexts))
            if learner.ensemble is None:
                return np.clip(1 - offered / self.price_max, 0, 1)
            relative = np.outer(np.maximum(offered, 0) / learner.level.of(contexts), [1, 0])
            chances, if_free = learner.curves(contexts)(relative).T
            return np.asarray(capped_factor(learner.level.interest_factor, if_free) * chances)

    def _price(self, X: Array) -> Array:
        return self.price(X)

    def _update(self, X: Array, prices: Array, sold: Array) -> None:
        X, prices, sold = self._awaited.released(X, prices, sold)
        if not len(X):
            return
        had_late_refusals = self._learner.has_late_refusals
        self._learner.learn(X, prices, sold, order=self._awaited.order)
        if self._learner.has_late_refusals and not had_late_refusals:
            warnings.warn(
                "refusals seem to be reported later than sales, so drift is not followed until "
                "this policy makes offers itself. If workers make them, report each offer once "
                "its time-out has passed, and oldest first.",
                DataWarning,
                stacklevel=3,
            )

    def _customers(self, X: ArrayLike, cost: PerRow) -> tuple[Array, PerRow]:
        return self._contexts(X), in_row_order(cost, X, "cost")

    def _request(
        self, X: ArrayLike, floor: PerRow, cap: PerRow, cost: PerRow, ladder: Ladder
    ) -> tuple[Array, Limits]:
        contexts, cost = self._customers(X, cost)
        if any(given is not None for given in (floor, cap, cost, ladder)):
            floor, cap = in_row_order(floor, X, "price_floor"), in_row_order(cap, X, "price_cap")
            return contexts, self._limits(len(contexts), floor, cap, cost, ladder)
        # Most calls ask for the same limits as the last.
        if len(contexts) != len(self._own_limits.low):
            self._own_limits = self._limits(len(contexts))
        return contexts, self._own_limits

    def _first_prices(self, limits: Limits) -> tuple[Array, Array]:
        """Log-uniform prices, which find the valuations however far above them the top price is."""
        if limits.ladder is not None:
            allowed = limits.allow(limits.ladder)
            return draw(np.tile(limits.ladder, (len(allowed), 1)), allowed, self._rng)
        rows, count = self._learner.history.values, len(limits.low)
        paid = np.max(rows[:, Column.PRICE] * rows[:, Column.SOLD], initial=0)
        sales = int(rows[:, Column.SOLD].sum())
        excess_refusals = max(len(rows) - sales - REFUSALS_PER_SALE * sales, 0)
        start, span = (paid, 2) if paid else (limits.high, FIRST_SPAN)
        least = start / (span * (1 + excess_refusals / 10) ** 3)
        low = np.maximum(limits.low, np.minimum(least, limits.high / 2))
        # One from each equal part of the range.
        shares = (self._rng.permutation(count) + self._rng.random(count)) / count
        return np.clip(low ** (1 - shares) * limits.high**shares, low, limits.high), np.zeros(count)

    def _quote(self, X: Array, limits: Limits, explore: bool) -> tuple[Array, Array]:
        prices, propensities = np.ones((2, len(X)))
        for start in range(0, len(X), BLOCK):
            rows = slice(start, start + BLOCK)
            own_limits, levels = limits.take(rows), self._learner.level.of(X[rows])
            offered, widths = self._menu(X[rows], levels, own_limits, explore)
            if explore:
                weights = self._weights(X[rows], levels, own_limits, offered, widths)
                prices[rows], propensities[rows] = draw(offered.prices, weights, self._rng)
            else:
                prices[rows] = offered.best()
        return prices, propensities

    def _menu(self, X: Array, levels: Array, limits: Limits, explore: bool) -> tuple[Menu, Array]:
        takings = self._learner.takings
        optimism = OPTIMISM if explore and "optimism" not in self.settings.without else 0
        caution = 0 if "caution" in self.settings.without else CAUTION
        curves = self._learner.curves(X).slanted(optimism, caution)
        sold_between = levels * takings.cheapest, levels * takings.dearest
        return menu(lambda prices: curves(prices / levels[:, None]), *sold_between, limits)

    def _weights(
        self, X: Array, levels: Array, limits: Limits, offered: Menu, widths: Array
    ) -> Array:
        learner = self._learner
        revenue = learner.level.value * learner.takings.revenue
        weights = widths * exploring_weights(offered, limits, revenue, len(learner.history))
        if "search" in self.settings.without:
            return weights
        assert learner.ensemble is not None
        return with_search(weights, offered, widths, learner.ensemble, X, levels)

    def _limits(
        self,
        rows: int,
        floor: PerRow = None,
        cap: PerRow = None,
        cost: PerRow = None,
        ladder: Ladder = None,
    ) -> Limits:
        own = self.settings
        floors = [own.price_floor, *_amounts(floor, "price_floor", rows)]
        caps = [self.price_max, *_amounts(own.price_cap, "price_cap", rows)]
        caps += _amounts(cap, "price_cap", rows)
        [costs] = _amounts(cost, "cost", rows) or [0.0]
        if np.any(np.less(costs, 0)):
            raise InputError(f"cost must not be negative, but row {np.argmin(costs)} is")
        limits = Limits.of(rows, floors, caps, costs, self._rungs(ladder))
        if (unserved := limits.leave_no_price()).any():
            row = int(unserved.argmax())
            raise InputError(f"{limits.conflict(row, 'price_cap or price_max')} in row {row}")
        return limits

    def _rungs(self, ladder: Ladder) -> Ladder:
        rungs = self.settings.price_ladder
        if ladder is not None:
            rungs = AdaptiveSettings.checked(
                {"price_ladder": ladder}, "policy adaptive"
            ).price_ladder
        if rungs and max(rungs) > self.price_max:
            raise InputError(
                f"price_ladder has {max(rungs):g}, which exceeds price_max ({self.price_max:g})"
            )
        return rungs

    def _state(self) -> State:
        return learner_state(self._learner) | flatten(self._awaited, "awaited")

    def _restore(self, state: State) -> None:
        restore_learner(self._learner, state)
        if "awaited.now" in state:
            self._awaited = unflatten(Awaited, state, "awaited")


def _amounts(given: PerRow, name: str, rows: int) -> list[Amount]:
    if given is None:
        return []
    return [one_or_each(given, name, rows) if np.ndim(given) else finite(given, name)]
