"""The one simulation loop."""

import time
from collections.abc import Callable
from numbers import Integral
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array, real
from pricelearn.core.errors import InputError, during
from pricelearn.simulation.customers import Customers, Market
from pricelearn.simulation.oracle import oracle_revenue
from pricelearn.simulation.runs import Run

# Customers per round of feedback for a policy that has no `batch_size` method.
DEFAULT_BATCH = 10


class Seller(Protocol):
    """All that the loop needs of a policy. It also heeds `batch_size()` and `exploring`."""

    def price(self, X: Array, /) -> ArrayLike: ...

    def update(self, X: Array, prices: Array, sold: Array, /) -> object: ...


def policy_seed(seed: int) -> int:
    """A seed for the policy whose stream is unrelated to the customers'."""
    return int(np.random.SeedSequence(seed, spawn_key=[2]).generate_state(1)[0])


def draw_customers(market: Market, n: int, seed: int) -> tuple[Customers, Array]:
    """Customers, and uniform draws: each buys if theirs is below the chance of a sale."""
    arrivals, luck = (np.random.default_rng(s) for s in np.random.SeedSequence(seed).spawn(2))
    return Customers.draw(market, arrivals, n), luck.random(n)


def simulate(
    market: Market, policy: Seller, horizon: int, seed: int, batch_size: int | None = None
) -> Run:
    """Let a policy price a market's customers, and score its expected regret in each period.

    Parameters
    ----------
    market
        From `make_market`, or any object with the same four members.
    policy
        From `make_policy`, or any object with `price` and `update`. It learns as it goes.
    horizon : int
        The number of customers; in a replay, at most its `n_rows`.
    seed : int
        The customers depend on it alone.
    batch_size : int, optional
        Outcomes are returned after every so many customers; by default, as often as the policy's
        own `batch_size()` asks, or else after every ten.

    Returns
    -------
    Run

    Examples
    --------
    >>> policy = pl.make_policy("tdnn", n_features=3, price_max=6.5, seed=1)
    >>> run = pl.simulate(pl.make_market("paper"), policy, horizon=200, seed=0)
    >>> len(run.regret), int(run.exploring.sum())
    (200, 96)
    """
    return scored_run(market, policy, horizon, seed, oracle_revenue, batch_size)


def scored_run(
    market: Market,
    policy: Seller,
    horizon: int,
    seed: int,
    oracle: Callable[[Customers], Array],
    batch_size: int | None = None,
) -> Run:
    """`simulate`, with the function that gives the oracle's revenue from each customer."""
    _check_count(horizon, "horizon")
    customers, luck = draw_customers(market, horizon, seed)
    prices, chances, sold, exploring, seconds = play(customers, luck, policy, batch_size)
    best = oracle(customers)
    # Equation (3), rev(p) = p (1 - F(p - mu(x))), and the terms of (4), rev(p*) - rev(p).
    regret = best - prices * chances
    return Run(prices, sold, regret, best, exploring, seconds, customers.X)


def play(
    customers: Customers, luck: Array, policy: Seller, batch_size: int | None = None
) -> tuple[Array, Array, Array, Array, float]:
    """The prices, their true chances, the outcomes, when the policy explored, and its time."""
    X, horizon = customers.X, len(customers)
    prices, chances = np.empty((2, horizon))
    sold, exploring = np.zeros(horizon, int), np.zeros(horizon, bool)
    wanted = getattr(policy, "batch_size", lambda: DEFAULT_BATCH)
    start, seconds = 0, 0.0
    while start < horizon:
        size = _check_count(wanted() if batch_size is None else batch_size, "batch_size")
        rows = slice(start, min(horizon, start + size))
        exploring[rows] = getattr(policy, "exploring", False)
        # Copies: a view would show the policy later customers, and let it alter the record.
        with during(_periods(rows)):
            began = time.process_time()
            quoted = policy.price(X[rows].copy())
            seconds += time.process_time() - began
            prices[rows] = _one_price_each(quoted, rows.stop - start)
        _check_range(prices[rows], start, customers.market.price_max)
        chances[rows] = customers[rows].chances(prices[rows])
        sold[rows] = luck[rows] < chances[rows]
        with during(_periods(rows)):
            began = time.process_time()
            policy.update(X[rows].copy(), prices[rows].copy(), sold[rows].copy())
            seconds += time.process_time() - began
        start = rows.stop
    if not (np.abs(chances - 0.5) <= 0.5 + 1e-12).all():
        raise InputError("the market's sale_probability gave NaN or a value outside [0, 1]")
    return prices, chances, sold, exploring, seconds


def _check_count(value: object, name: str) -> int:
    if not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a positive integer, not {value!r}")
    return int(value)


def _periods(rows: slice) -> str:
    first, last = rows.start + 1, rows.stop
    return f"period {first:,}" if first == last else f"periods {first:,} to {last:,}"


def _one_price_each(quoted: ArrayLike, customers: int) -> Array:
    prices = real(quoted, "the policy's prices")
    if prices.shape != (customers,):
        raise InputError(f"the policy's prices must have shape ({customers},), not {prices.shape}")
    return prices


def _check_range(prices: Array, earlier_periods: int, price_max: float) -> None:
    is_valid = (prices >= 0) & (prices <= price_max)
    if not is_valid.all():
        row = is_valid.argmin()
        raise InputError(
            f"period {earlier_periods + row + 1:,}: the policy priced outside "
            f"[0, {price_max:g}], at {prices[row]:g}"
        )
