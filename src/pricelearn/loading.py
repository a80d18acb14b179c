"""Opening what a user saved: a policy, or a fit to a log."""

from typing import Any

import numpy as np
from pydantic import Field

from pricelearn.core.errors import InputError
from pricelearn.core.settings import Settings
from pricelearn.core.storage import PathLike, read_any_archive
from pricelearn.simulation.catalogue import POLICIES, TABLE_POLICY
from pricelearn.simulation.registry import policy_factory


class Seed(Settings):
    seed: int = Field(ge=0)


def load(path: PathLike, *, regressor: Any = None, seed: int | None = None) -> Any:
    """Read what the `save` of a policy or a `DemandFit` wrote.

    Parameters
    ----------
    path : str or path
        The saved file. Nothing in it is executed.
    regressor : scikit-learn regressor, optional
        Only for an "algorithm1" policy, which needs its regressor again.
    seed : int, optional
        For the policy's random prices from here on. Give each load its own, such as the number of
        the request, if one file is loaded many times: all would otherwise make the same draws.

    Returns
    -------
    Policy or DemandFit
        Without a `seed`, it goes on exactly as the saved one would have. An "adaptive" policy of
        an earlier release keeps its offers and settings, and is priced by today's rules.

    Examples
    --------
    >>> pl.make_policy("tdnn", n_features=3, price_max=6.5, seed=0).save("policy.npz")
    >>> pl.load("policy.npz").price_max
    6.5
    """
    kind, header, arrays = read_any_archive(path, ["policy", "demand fit"])
    if seed is not None:
        if kind == "demand fit":
            raise InputError(f"{path} holds a fit of demand, which draws nothing and takes no seed")
        seed = Seed.checked({"seed": seed}, "load").seed
        header["random_state"] = np.random.default_rng(seed).bit_generator.state
    try:
        if kind == "demand fit":
            return _demand_fit(header, arrays)
        # Built-in names only: a file must not choose what gets imported.
        if header["name"] not in POLICIES:
            raise InputError(f"{path} holds the policy {header['name']!r}, which is not built in")
        is_from_fit = "schema" in header["state"] or "reader" in header["state"]
        factory = policy_factory(TABLE_POLICY if is_from_fit else header["name"])
        policy = factory(
            **{key: header[key] for key in ("n_features", "price_max", "seed")},
            **factory.implied_settings | header["settings"],
            **({} if regressor is None else {"regressor": regressor}),
        )
        policy._restore(header["state"] | arrays)
        policy._columns = header.get("columns")
        policy._rng.bit_generator.state = header["random_state"]
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}") from None
    return policy


def _demand_fit(header: dict[str, Any], arrays: dict[str, Any]) -> Any:
    # Imported here, so that loading a policy does not wait for scikit-learn.
    from pricelearn.selling.advice.demand_fit import DemandFit
    from pricelearn.selling.advice.saved_fit import read_fit

    return DemandFit(read_fit(header, arrays))
