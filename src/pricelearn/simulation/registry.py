"""Making policies and markets by name."""

from typing import Any

from pricelearn.core.plugins import resolve
from pricelearn.simulation.catalogue import MARKETS, POLICIES


def policy_factory(name: str) -> Any:
    return resolve(name, POLICIES, "policy")


def make_policy(
    name: str, *, n_features: int, price_max: float, seed: int | None = None, **settings: object
) -> Any:
    """A policy that has seen nothing yet.

    Parameters
    ----------
    name : str
        A built-in policy, such as "adaptive", or an import path such as "my_file:MyPolicy".
    n_features : int
        The number of columns that describe a customer. With 0, `X` has rows and no columns.
    price_max : float
        The top price, B.
    seed : int, optional
        For the policy's random prices; by default a fresh one.
    **settings
        The policy's own settings.

    Returns
    -------
    Policy

    Examples
    --------
    >>> policy = pl.make_policy("adaptive", n_features=2, price_max=10, seed=0)
    >>> X = [[1.0, 0.0], [0.5, 1.0]]
    >>> prices = policy.price(X)
    >>> policy.update(X, prices, sold=[1, 0])
    >>> prices.shape
    (2,)
    """
    return policy_factory(name)(n_features=n_features, price_max=price_max, seed=seed, **settings)


def market_factory(name: str) -> Any:
    return resolve(name, MARKETS, "market")


def make_market(name: str, **settings: object) -> Any:
    """A market for `simulate`.

    Parameters
    ----------
    name : str
        "paper", "random_utility" for a market from parts, one of the tournament's made-up markets
        or public tables of prices, "replay" for a table of your own, "calibrated" with the `path`
        of a stored calibration, or an import path such as "my_file:MyMarket".
    **settings
        Passed to the market. "paper" takes n_features, price_max, curvature, noise_half_width and
        noise_power. "random_utility" takes mean, features, n_features, smoothness,
        noise_half_width, price_max and curvature.
        "coxcp" takes valuations, features and features_matter. "cmtdp" takes
        n_features. "replay" takes path, price and features, and optionally order_by, price_max and
        reading.

    Returns
    -------
    market
        It has `n_features`, `price_max`, `contexts(rng, n)` and `sale_probability(X, prices)`. If
        it hides the time or the valuations, the last two are `arrivals(rng, n)`, which returns
        `(X, hidden)`, and `sale_probability(X, prices, hidden)`. A replay also has `n_rows`.

    Examples
    --------
    >>> market = pl.make_market("paper", n_features=1)
    >>> market.sale_probability(np.array([[0.0]]), np.array([2.0]))
    array([0.5])
    """
    return market_factory(name)(**settings)
