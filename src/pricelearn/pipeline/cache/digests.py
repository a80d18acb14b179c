"""What each digest in a job stands for, so that a dry run can name what has changed.

A job holds only a digest of its code, its data and the jobs before it. Their meanings are kept in
the results folder. Without them a reason is vaguer, and nothing else differs.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pricelearn.core.storage import write_text

FILE = ".digests.json"
MOST_ENTRIES = 3000
# How a meaning's keys begin when they are not settings.
FILE_KEY, LIBRARY_KEY = "the file ", "the library "

_meanings: dict[str, Mapping[str, object]] = {}


def standing_for(digest: str, meaning: Mapping[str, object]) -> str:
    """Note what `digest` means, and return it."""
    _meanings[digest] = meaning
    return digest


def meanings(results: Path) -> dict[str, Mapping[str, object]]:
    """Those of earlier builds in this folder, and then those of this one."""
    earlier = {}
    with suppress(OSError, TypeError, ValueError):
        earlier = dict(json.loads((results / FILE).read_bytes()))
    return {key: value for key, value in earlier.items() if key not in _meanings} | _meanings


def save_meanings(results: Path) -> None:
    latest = list(meanings(results).items())[-MOST_ENTRIES:]
    write_text(results / FILE, json.dumps(dict(latest)))
