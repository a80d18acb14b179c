"""A private folder that lasts for one run, through which its processes share things."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from pricelearn.core.arrays import Array

VARIABLE, NO_SHARING = "PRICELEARN_SCRATCH", "PRICELEARN_NO_SHARING"
# Arrays are shared until they fill this many bytes.
MOST_BYTES = 2**29
BYTES_PER_MARK = 4096


def create() -> None:
    os.environ[VARIABLE] = tempfile.mkdtemp(prefix="pricelearn-")
    atexit.register(shutil.rmtree, os.environ[VARIABLE], ignore_errors=True)


@contextmanager
def temporary() -> Iterator[Path]:
    """For runs that are made in this process, without Snakemake."""
    outer = os.environ.get(VARIABLE, "")
    with tempfile.TemporaryDirectory(prefix="pricelearn-") as name:
        os.environ[VARIABLE] = name
        try:
            yield Path(name)
        finally:
            os.environ[VARIABLE] = outer


def folder() -> Path | None:
    """None outside a run, and on a cluster's node that does not share the folder."""
    name = os.environ.get(VARIABLE)
    return Path(name) if name and Path(name).is_dir() else None


def stop_sharing() -> None:
    os.environ[NO_SHARING] = "1"


def shared(key: str, compute: Callable[[], Array]) -> Array:
    """The array that an earlier job of this run computed under `key`, or else a new one."""
    if (place := folder()) is None or NO_SHARING in os.environ:
        return compute()
    path = place / f"{hashlib.sha256(key.encode()).hexdigest()}.npy"
    with suppress(OSError, EOFError, ValueError):
        return np.load(path)
    values = compute()
    # A full disk costs only the sharing.
    with suppress(OSError):
        if _reserve(place, values.nbytes) < MOST_BYTES:
            unfinished = path.with_suffix(f".{os.getpid()}.npy")
            np.save(unfinished, values)
            unfinished.replace(path)
    return values


def _reserve(place: Path, size: int) -> int:
    """The bytes asked for so far, by all processes. Listing the folder each time would be slow."""
    with (place / "tally").open("ab") as tally:
        tally.write(b"." * (size // BYTES_PER_MARK + 1))
        return tally.tell() * BYTES_PER_MARK
