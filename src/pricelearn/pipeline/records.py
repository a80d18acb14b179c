"""How each result was made. These records, not Snakemake's, say whether it is up to date.

An archive holds its job in its header. Any other output has a hidden record beside it, with its
job and the checksums of itself and its inputs.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.storage import checksum, read_archive, write_text

ARCHIVE_KINDS = {
    "simulate": "run",
    "collect": "collection",
    "calibrate": "calibration",
    "measure": "measurement",
}


def digest(settings: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(settings).encode()).hexdigest()[:16]


def seed_files(folder: str, seeds: int) -> list[Path]:
    return [Path(folder, f"seed{seed}.npz") for seed in range(seeds)]


def write_records(job: Mapping[str, Any], inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    if job["stage"] in ARCHIVE_KINDS:
        return
    sources = list(map(checksum, inputs))
    for path in outputs:
        record = {"settings": job, "inputs": sources, "output": checksum(path)}
        write_text(_record_file(path), json.dumps(record))


def is_current(
    job: Mapping[str, Any], inputs: Iterable[Path], output: Path, checksum: Callable[[Path], str]
) -> bool:
    """Whether `output` is what `job` makes of `inputs` as they are now."""
    try:
        if kind := ARCHIVE_KINDS.get(job["stage"]):
            header, _ = read_archive(output, kind, header_only=True)
            # As text, because the order inside a user's setting can matter.
            if digest(header.get("settings") or {}) != digest(job):
                return False
            # A collection outlives runs that were deleted, but not runs that were forced anew.
            gathered = zip(inputs, header.get("sources") or [], strict=False)
            return all(not run.exists() or checksum(run) == stored for run, stored in gathered)
        record = json.loads(_record_file(output).read_bytes())
        sources = list(map(checksum, inputs))
        return record == {"settings": job, "inputs": sources, "output": checksum(output)}
    except (InputError, OSError, ValueError):
        return False


def _record_file(output: Path) -> Path:
    return output.with_name(f".{output.name}.json")
