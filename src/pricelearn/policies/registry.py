"""Making policies by name."""

from typing import Any

from pricelearn.core.plugins import resolve
from pricelearn.policies.catalogue import POLICIES


def policy_factory(name: str) -> Any:
    return resolve(name, POLICIES, "policy")


def make_policy(
    name: str, *, n_features: int, price_max: float, seed: int | None = None, **settings: Any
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
