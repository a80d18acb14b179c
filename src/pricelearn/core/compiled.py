"""Compiling a hot loop.

Write such code as loops over numbers: numba takes seconds to compile an assignment of one array
to another, or a NumPy function. It renews its cache only when the function's own file changes, so
whatever is defined in another file must come in as an argument.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import register_jitable


class DispensableCache(FunctionCache):
    """Numba's own fails the call if its files are damaged, or cannot be written."""

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            # Damaged bytes can raise anything. An empty index lets the new code be saved.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def compiled(function: Callable[..., Any]) -> Any:
    """For a function that Python calls."""
    dispatcher: Any = njit(function, nogil=True, error_model="numpy")
    # Numba raises this if there is no folder that it may write to.
    with suppress(RuntimeError):
        dispatcher._cache = DispensableCache(function)
    return dispatcher


def helper(function: Callable[..., Any]) -> Any:
    """For a function that only compiled code calls, which is cached with its caller."""
    return register_jitable(error_model="numpy")(function)


def reordered(function: Callable[..., Any]) -> Any:
    """A `helper` that may add its terms in any order, and so with vector instructions."""
    return register_jitable(error_model="numpy", fastmath={"reassoc", "contract"})(function)
