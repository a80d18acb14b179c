"""The command line that all stages share: settings as JSON, input paths and output paths."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pricelearn.errors import InputError

Job = dict[str, Any]


def run_stage(main: Callable[[Job, list[Path], list[Path]], None]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("job", type=json.loads)
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    arguments = parser.parse_args()
    try:
        main(arguments.job, arguments.input, arguments.output)
    except InputError as error:
        sys.exit(f"Error: {error}")
