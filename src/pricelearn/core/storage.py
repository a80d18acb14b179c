"""Atomic writes, and the versioned archive that holds everything the project stores.

An archive is a NumPy .npz file with a JSON member named `header`. Nothing in it is pickled.
"""

import hashlib
import json
import os
import secrets
import stat
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State

PathLike = str | os.PathLike[str]
# The function, settings and code that made a result, as JSON values.
Job = Mapping[str, object]

# Raising one needs a stored example in tests/reference, and a reader that takes every older one.
FORMAT_VERSIONS = {
    "run": 2,
    "collection": 3,
    "sweep": 1,
    "calibration": 1,
    "policy": 6,
    "measurement": 1,
    "demand fit": 5,
}
# What zipfile and NumPy raise, depending on which bytes are hit.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only once it is completely written.

    As with writing in place, a link is followed and an existing file keeps its permissions.
    """
    target = Path(os.path.realpath(Path(path).expanduser()))
    if os.fspath(path).endswith(os.sep) or (os.path.lexists(target) and not target.is_file()):
        raise InputError(f"cannot write {path}: it is not a regular file")
    target.parent.mkdir(parents=True, exist_ok=True)
    old = target.stat() if target.exists() else None
    scratch = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.partial")
    try:
        # Private from the start, in case the file that it replaces is.
        scratch.touch(0o600 if old else 0o666, exist_ok=False)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if old:
            _inherit_access(scratch, old)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _inherit_access(path: Path, old: os.stat_result) -> None:
    if hasattr(os, "chown"):
        # Separately: any member may keep the group, but only root may keep another's ownership.
        for owner in [(-1, old.st_gid), (old.st_uid, -1)]:
            with suppress(OSError):
                os.chown(path, *owner)
    path.chmod(stat.S_IMODE(old.st_mode))


def checksum(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_archive(
    path: PathLike, kind: str, header: Mapping[str, object], arrays: Mapping[str, Array]
) -> None:
    label = {"kind": kind, "format_version": FORMAT_VERSIONS[kind], "arrays": list(arrays)}
    text = json.dumps({**label, **header})
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), allow_pickle=False, **arrays)


def read_archive(
    path: PathLike, kind: str, header_only: bool = False
) -> tuple[State, dict[str, Array]]:
    return read_any_archive(path, [kind], header_only)[1:]


def read_any_archive(
    path: PathLike, kinds: list[str], header_only: bool = False
) -> tuple[str, State, dict[str, Array]]:
    kind = " or ".join(kinds)
    with Path(path).expanduser().open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
                names = header.pop("arrays", [])
                arrays = {} if header_only else {name: archive[name] for name in names}
            found, version = header.pop("kind"), header.pop("format_version")
        except DAMAGE as error:
            raise InputError(f"{path} is damaged or is not a stored {kind} ({error})") from None
    if found not in kinds:
        raise InputError(f"{path} holds a {found}, not a {kind}")
    if version not in range(1, FORMAT_VERSIONS[found] + 1):
        raise InputError(
            f"{path} has format version {version}, and this release reads up to version "
            f"{FORMAT_VERSIONS[found]}: upgrade pricelearn"
        )
    return found, header, arrays
