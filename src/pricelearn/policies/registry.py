"""Making and loading policies by name."""

from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.plugins import resolve
from pricelearn.core.storage import PathLike, read_archive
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
        The number of columns that describe a customer.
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


def load(path: PathLike, *, regressor: Any = None) -> Any:
    """Read what `policy.save(path)` wrote.

    Parameters
    ----------
    path : str or path
        The saved file. Nothing in it is executed.
    regressor : scikit-learn regressor, optional
        Only for an "algorithm1" policy, which needs its regressor again.

    Returns
    -------
    Policy
        It goes on exactly as the saved one would have. An "adaptive" policy of format version 1
        is refitted to its offers.

    Examples
    --------
    >>> pl.make_policy("tdnn", n_features=3, price_max=6.5, seed=0).save("policy.npz")
    >>> pl.load("policy.npz").price_max
    6.5
    """
    header, arrays = read_archive(path, "policy")
    try:
        # Built-in names only: a file must not choose what gets imported.
        if header["name"] not in POLICIES:
            raise InputError(f"{path} holds the policy {header['name']!r}, which is not built in")
        policy = make_policy(
            header["name"],
            **{key: header[key] for key in ("n_features", "price_max", "seed")},
            **policy_factory(header["name"]).implied_settings | header["settings"],
            **({} if regressor is None else {"regressor": regressor}),
        )
        policy._restore(header["state"] | arrays)
        policy._columns = header.get("columns")
        policy._rng.bit_generator.state = header["random_state"]
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}") from None
    return policy
