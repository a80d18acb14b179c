"""The hidden record beside each file that we write for people, such as `.regret.csv.json`.

It holds the file's checksum, which tells our work from the user's, and how the file was made.
"""

import json
from pathlib import Path
from typing import Any

from pricelearn.core.storage import checksum, write_text


def write_record(output: Path, **making: Any) -> None:
    write_text(_record_file(output), json.dumps(making | {"output": checksum(output)}))


def read_record(output: Path) -> dict[str, Any]:
    """It is empty if the record is missing or damaged."""
    try:
        return dict(json.loads(_record_file(output).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def _record_file(output: Path) -> Path:
    return output.with_name(f".{output.name}.json")
