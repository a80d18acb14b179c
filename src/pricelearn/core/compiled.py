"""Compiling a hot loop.

Write such code as loops over numbers: numba takes seconds to compile an assignment of one array
to another, or a NumPy function. It renews its cache only when the function's own file changes, so
whatever is defined in another file must come in as an argument.
"""

from collections.abc import Callable
from typing import Any

from numba import njit
from numba.extending import register_jitable


def compiled(function: Callable[..., Any]) -> Any:
    """For a function that Python calls."""
    try:
        return njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        # Numba found no folder that it may write its cache to.
        return njit(function, nogil=True, error_model="numpy")


def helper(function: Callable[..., Any]) -> Any:
    """For a function that only compiled code calls, which is cached with its caller."""
    return register_jitable(error_model="numpy")(function)


def reordered(function: Callable[..., Any]) -> Any:
    """A `helper` that may add its terms in any order, and so with vector instructions."""
    return register_jitable(error_model="numpy", fastmath={"reassoc", "contract"})(function)
