"""What the models that learn from a stream of outcomes have in common."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController

from pricelearn.core.arrays import Array

# Some customers' demand: from a row of prices for each, their chances of a sale.
Curves = Callable[[Array], Array]

_threads = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[object]:
    """It is faster at the size of these fits, and gives the same prices on any number of cores."""
    return _threads().limit(limits=1, user_api="blas")
