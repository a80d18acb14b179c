"""The command line that all stages share: settings as JSON, input paths and output paths."""

import argparse
import json
import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.pipeline.cache.records import write_records
from pricelearn.pipeline.cache.watch import check_unedited

Job = dict[str, Any]
# The closing summary finds a job's warnings in its log by this.
WARNING = "Warning: "


def run_stage(words: list[str]) -> int:
    """Run a stage's `main`, and return the exit status.

    A stage whose inputs would be too many for a command line has a function `find_inputs`.
    """
    parser = argparse.ArgumentParser()
    parser.add_argument("stage")
    parser.add_argument("job", type=json.loads)
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    arguments = parser.parse_args(words)
    job, outputs = arguments.job, arguments.output
    warnings.showwarning = _show_warning
    stage = import_module(f"{__package__}.{arguments.stage}")
    inputs = stage.find_inputs(job) if hasattr(stage, "find_inputs") else arguments.input
    try:
        # This also makes Python forget which warnings an earlier job has shown.
        with warnings.catch_warnings():
            stage.main(job, inputs, outputs)
        check_unedited(outputs)
        write_records(job, inputs, outputs)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"\n{WARNING}{' '.join(str(message).split())}", file=sys.stderr)
