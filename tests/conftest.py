import gc
import os

# Before NumPy loads: tests run in parallel, and their matrices are too small to gain by threads.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")
# Tests start Python hundreds of times, and some need the bytecode that a user would have.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

import numpy as np
import pytest
from hypothesis import settings

from pricelearn.pipeline.workers.pool import KEEP_MEMORY

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure():
    """The processes that run the tests manage their memory as the pipeline's workers do."""
    os.environ.update(KEEP_MEMORY)
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(items):
    """The pipeline's tests come first, so that one process builds what they share and runs them."""
    items.sort(key=lambda item: item.path.parent.name != "pipeline")
    gc.freeze()


@pytest.fixture
def rng():
    return np.random.default_rng(0)
