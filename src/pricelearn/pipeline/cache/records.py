"""How each result was made. These records, not Snakemake's, say whether it is up to date.

An archive holds its job in its header. Any other output has a hidden record beside it, with its
job and the checksums of itself and its inputs.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pricelearn.core.output_records import write_record
from pricelearn.core.storage import checksum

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
        write_record(path, settings=job, inputs=sources)
