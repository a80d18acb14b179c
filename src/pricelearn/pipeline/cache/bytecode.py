"""Deleting compiled code that is older than its source.

Python trusts its bytecode if the source has the same size and date, to the second. An edit can
keep both, and the old code would then run under the new fingerprint. A file's time of last change,
unlike its date, cannot be set back. This module imports no other of the package.
"""

import marshal
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from importlib.util import cache_from_source
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
HEADER_BYTES = 16


def drop_stale_bytecode(source: Path) -> None:
    """Call this before the module is imported."""
    if source.suffix != ".py":
        return
    bytecode = Path(cache_from_source(str(source)))
    changed = max(source.stat().st_ctime_ns, source.lstat().st_ctime_ns)
    if _numba_trusts_dates():
        for index in bytecode.parent.glob(f"{source.stem}.*.nbi"):
            with suppress(OSError):
                if index.stat().st_mtime_ns <= changed:
                    index.unlink()
    try:
        if bytecode.stat().st_mtime_ns <= changed:
            bytecode.unlink()
    except (FileNotFoundError, NotADirectoryError):
        return
    except OSError:
        if os.access(bytecode, os.R_OK) and _would_mislead(bytecode, source):
            sys.exit(f"Error: {bytecode} holds an older {source.name}, and cannot be deleted")


def drop_stale_bytecode_of_package() -> None:
    for source in PACKAGE.rglob("*.py"):
        drop_stale_bytecode(source)


@cache
def _numba_trusts_dates() -> bool:
    """Version 0.68 checks its cache against the source's content. An earlier one may not."""
    return [int(part) for part in version("numba").split(".")[:2]] < [0, 68]


def _would_mislead(bytecode: Path, source: Path) -> bool:
    """Whether Python would trust the bytecode, though the source compiles to something else."""
    status, content = source.stat(), bytecode.read_bytes()
    fields = (0, int(status.st_mtime), status.st_size)
    trusted = b"".join((field % 2**32).to_bytes(4, "little") for field in fields)
    if content[4:HEADER_BYTES] != trusted:
        return False
    fresh = compile(source.read_bytes(), source, "exec", dont_inherit=True)
    return bool(marshal.loads(content[HEADER_BYTES:]) != fresh)
