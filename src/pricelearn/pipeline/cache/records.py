"""How each result was made. These records, not Snakemake's, say whether it is up to date.

An archive holds its job in its header. Any other output has a hidden record beside it, with its
job and the checksums of itself and its inputs.
"""

import hashlib
import json
from pathlib import Path

from pricelearn.core.output_records import write_record
from pricelearn.core.storage import Job, checksum


def is_archive(path: Path) -> bool:
    return path.suffix == ".npz"


def digest(job: Job) -> str:
    return hashlib.sha256(json.dumps(job).encode()).hexdigest()[:16]


def write_records(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    if all(map(is_archive, outputs)):
        return
    sources = list(map(checksum, inputs))
    for path in outputs:
        write_record(path, settings=job, inputs=sources)
