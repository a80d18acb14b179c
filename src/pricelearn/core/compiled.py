"""Compiling a hot loop."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any]) -> Any:
    try:
        return njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return njit(function, nogil=True, error_model="numpy")
