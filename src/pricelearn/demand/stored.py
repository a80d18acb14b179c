"""Bringing a model of demand that an earlier release saved up to today's fields."""

from typing import Any

import numpy as np

from pricelearn.demand.hope import LIFTS, OFFSETS
from pricelearn.demand.model import TRAITS
from pricelearn.demand.prior import LIFT
from pricelearn.demand.traits import Trait


def upgraded(state: dict[str, Any], name: str) -> dict[str, Any]:
    """The model under `name`, if there is one, gives the same chances as it did.

    Policies of format 2 and fits of format 1 have no lift, no tilt and no hopes.
    """
    if f"{name}.weights" not in state or f"{name}.hopes" in state:
        return state
    weights, features = state[f"{name}.weights"], len(state[f"{name}.basis.graded"])
    return state | {
        f"{name}.weights": np.insert(weights, [TRAITS.start + Trait.LIFT] * 2, 0, axis=1),
        f"{name}.variances": np.append(state[f"{name}.variances"], LIFT / features),
        f"{name}.hopes": np.zeros((len(LIFTS), len(OFFSETS))),
    }
