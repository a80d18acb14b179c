"""Noticing that a file was edited between being fingerprinted and being used.

The result would bear the old fingerprint, and pass for current if the edit were undone.
"""

import json
import sys
from collections.abc import Iterable
from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.pipeline.workers import scratch

# The file, in the run's scratch folder, that lists what Snakemake's process has fingerprinted.
LIST = "watched"


def watch(path: Path, is_module: bool = False) -> None:
    """Call this before reading the file."""
    if folder := scratch.folder():
        with (folder / LIST).open("a", encoding="utf-8") as file:
            file.write(json.dumps([str(path), is_module, _state(path)]) + "\n")


def check_unedited(outputs: Iterable[Path]) -> None:
    """Discard a job's outputs if a data file, or a module that it loaded, has been edited."""
    folder = scratch.folder()
    if folder is None or not (folder / LIST).is_file():
        return
    loaded = {
        getattr(module, "__dict__", {}).get("__file__") for module in sys.modules.copy().values()
    }
    for path, is_module, state in _entries((folder / LIST).read_text(encoding="utf-8")):
        if (path in loaded or not is_module) and _state(Path(path)) != state:
            for output in outputs:
                output.unlink(missing_ok=True)
            raise InputError(
                f"{path} was changed during the run. Run again: finished jobs are kept."
            )


def _entries(listing: str) -> list[tuple[str, bool, list[int] | None]]:
    # The last line is empty, or is still being written.
    lines = listing.split("\n")[:-1]
    return json.loads(f"[{','.join(lines)}]")


def _state(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_ctime_ns, status.st_mtime_ns, status.st_size]
