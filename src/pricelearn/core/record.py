"""Models as flat named values, for a saved state."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pricelearn.core.arrays import Array

# Arrays and JSON values, by name. It comes from a file, so no narrower type could be promised.
State = dict[str, Any]


def flatten(value: object, name: str) -> State:
    """Nested dataclasses as dotted names. Their field names are thus part of the file format."""
    if not is_dataclass(value):
        return {name: value}
    parts = (flatten(getattr(value, f.name), f"{name}.{f.name}") for f in fields(value))
    return {key: leaf for part in parts for key, leaf in part.items()}


def split_state(state: State) -> tuple[State, dict[str, Array]]:
    """The plain values, for an archive's header, and the arrays."""
    arrays = {key: value for key, value in state.items() if isinstance(value, np.ndarray)}
    return {key: value for key, value in state.items() if key not in arrays}, arrays


def unflatten(kind: Any, state: State, name: str) -> Any:
    if not is_dataclass(kind):
        return state[name]
    values = {f.name: unflatten(f.type, state, f"{name}.{f.name}") for f in fields(kind)}
    return kind(**values)  # type: ignore[operator]
