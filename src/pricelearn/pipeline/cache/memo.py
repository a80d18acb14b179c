"""What planning found out in earlier runs, so that a run with nothing to do starts quickly.

A key holds all that its value depends on, code included, so an entry is never out of date. The
file can be deleted at any time.
"""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.storage import write_text

FILE = Path(".snakemake/pricelearn.json")
MOST_ENTRIES = 2000

# As JSON text, the most recently used last.
_entries: dict[str, str] = {}
_stored: set[str] = set()


def remembered(key: object, compute: Callable[[], object]) -> Any:
    """The value, as JSON would return it. The key counts by its `repr`."""
    name = hashlib.sha256(repr(key).encode()).hexdigest()[:32]
    _entries[name] = _entries.pop(name, "") or json.dumps(compute())
    return json.loads(_entries[name])


def load() -> None:
    with suppress(OSError, ValueError, TypeError):
        _entries.update(json.loads(FILE.read_bytes()))
        _stored.update(_entries)


def save() -> None:
    if _entries.keys() - _stored and FILE.parent.is_dir():
        with suppress(OSError, InputError):
            write_text(FILE, json.dumps(dict(list(_entries.items())[-MOST_ENTRIES:])))
            _stored.update(_entries)
