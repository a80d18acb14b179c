"""Making and loading policies by name."""

from typing import Any

from pricelearn.catalogue import POLICIES
from pricelearn.errors import InputError
from pricelearn.plugins import resolve
from pricelearn.storage import PathLike, read_archive


def policy_factory(name: str) -> Any:
    return resolve(name, POLICIES, "policy")


def make_policy(
    name: str, *, n_features: int, price_max: float, seed: int | None = None, **settings: Any
) -> Any:
    """A policy with `price(X)` and `update(X, prices, sold)`.

    `name` is a built-in policy, or an import path such as "my_file:MyPolicy".
    """
    return policy_factory(name)(n_features=n_features, price_max=price_max, seed=seed, **settings)


def load(path: PathLike, *, regressor: Any = None) -> Any:
    """Read what `policy.save(path)` wrote. An "algorithm1" policy needs its regressor again."""
    header, arrays = read_archive(path, "policy")
    try:
        # Built-in names only: a file must not choose what gets imported.
        if header["name"] not in POLICIES:
            raise InputError(f"{path} holds the policy {header['name']!r}, which is not built in")
        policy = make_policy(
            header["name"],
            **{key: header[key] for key in ("n_features", "price_max", "seed")},
            **header["settings"],
            **({} if regressor is None else {"regressor": regressor}),
        )
        policy._restore(header["state"] | arrays)
        policy._rng.bit_generator.state = header["random_state"]
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}") from None
    return policy
