"""Keeping a copy of the user's work before an output replaces it."""

import filecmp
import shutil
import subprocess
import sys
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from pricelearn.core.output_records import read_record
from pricelearn.core.storage import atomic, checksum


def keep_users_work(outputs: Iterable[Path]) -> None:
    """Copy each of these files that is not as we wrote it, and say where the copy is."""
    for path in filter(_holds_users_work, outputs):
        copy = numbered_copy(path, (_kept_name(path, number) for number in count(1)))
        print(f"Note: {path} may hold your own work, so it is kept as {copy}.", file=sys.stderr)


def _holds_users_work(path: Path) -> bool:
    if not path.is_file() or read_record(path).get("output") == checksum(path):
        return False
    return not _is_committed(path)


def numbered_copy(source: Path, names: Iterable[Path]) -> Path:
    """Copy `source` to the first of `names` that is free or already holds the same."""
    copy = next(n for n in names if not n.exists() or filecmp.cmp(n, source, shallow=False))
    if not copy.exists():
        with atomic(copy) as scratch:
            # Before the content, so that the copy of a private file is never public.
            scratch.chmod(source.stat().st_mode & 0o666 | 0o600)
            shutil.copyfile(source, scratch)
    return copy


def _kept_name(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}_kept_{number}")


def _is_committed(path: Path) -> bool:
    """Git then keeps it. A clone's published results are such files, and have no records."""
    status = ["git", "--literal-pathspecs", "status", "--porcelain", "--ignored", "-uall"]
    real = path.resolve()
    try:
        asked = subprocess.run([*status, "--", real.name], cwd=real.parent, capture_output=True)
    except OSError:
        return False
    return asked.returncode == 0 and not asked.stdout
