"""Atomic writes, and the versioned archive that holds everything the project stores.

An archive is a NumPy .npz file with a JSON member named `header`. Nothing in it is pickled.
"""

import hashlib
import json
import os
import secrets
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from pricelearn.arrays import Array
from pricelearn.errors import InputError

PathLike = str | os.PathLike[str]

# Raising one of these needs a migration in `read_archive` and a stored example in tests/reference.
FORMAT_VERSIONS = {"run": 1, "collection": 1, "calibration": 1, "policy": 1, "measurement": 1}
# What zipfile and NumPy raise, depending on which bytes are hit.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only once it is completely written."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def checksum(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_archive(
    path: PathLike, kind: str, header: Mapping[str, Any], arrays: Mapping[str, Array]
) -> None:
    label = {"kind": kind, "format_version": FORMAT_VERSIONS[kind], "arrays": list(arrays)}
    text = json.dumps({**label, **header})
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), allow_pickle=False, **arrays)


def read_archive(path: PathLike, kind: str) -> tuple[dict[str, Any], dict[str, Array]]:
    with Path(path).open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
                arrays = {name: archive[name] for name in header.pop("arrays", [])}
            found, version = header.pop("kind"), header.pop("format_version")
        except DAMAGE as error:
            raise InputError(f"{path} is damaged or is not a stored {kind} ({error})") from None
    if found != kind:
        raise InputError(f"{path} holds a {found}, not a {kind}")
    if version != FORMAT_VERSIONS[kind]:
        raise InputError(
            f"{path} has format version {version}, and this release reads version "
            f"{FORMAT_VERSIONS[kind]}: upgrade pricelearn"
        )
    return header, arrays
