"""Carrying out a job: its function is called with the rule's named files and its settings.

Each argument is checked against the function's annotation. A parameter named `job` gets the job's
whole description, for an archive to store. A function that finds further inputs by itself returns
them, for its outputs' records.
"""

import argparse
import json
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import get_type_hints

from pydantic import TypeAdapter

from pricelearn.core.errors import InputError
from pricelearn.core.plugins import resolve
from pricelearn.core.storage import Job
from pricelearn.pipeline.cache.records import write_records
from pricelearn.pipeline.cache.watch import check_unedited
from pricelearn.pipeline.disk import UNWRITABLE, cannot_write
from pricelearn.pipeline.released.files import UNNAMED, name_files

Files = Mapping[str, list[Path]]
# The closing summary finds a job's warnings in its log by this.
WARNING = "Warning: "


def run_job(words: list[str]) -> int:
    """Returns the exit status."""
    parser = argparse.ArgumentParser()
    parser.add_argument("job", type=json.loads)
    for flag in ("--input", "--output"):
        parser.add_argument(flag, nargs="+", action="append", default=[], metavar="NAME PATH")
    given = parser.parse_args(words)
    inputs, outputs = _by_name(given.input), _by_name(given.output)
    warnings.showwarning = _show_warning
    try:
        # This also makes Python forget which warnings an earlier job has shown.
        with warnings.catch_warnings():
            found = call(given.job, inputs, outputs)
        written = [path for paths in outputs.values() for path in paths]
        check_unedited(written)
        read = [path for paths in inputs.values() for path in paths]
        write_records(given.job, [*read, *found], written)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        if error.errno not in UNWRITABLE:
            raise
        path = Path(error.filename or next(iter(outputs.values()))[0])
        print(f"Error: {cannot_write(path.parent, error)}", file=sys.stderr)
        return 1
    return 0


def call(job: Job, inputs: Files, outputs: Files) -> list[Path]:
    function = resolve(str(job["function"]), {}, "function")
    types = _parameter_types(function)
    files = {**inputs, **outputs}
    if UNNAMED in outputs:
        files = name_files(types, inputs.get(UNNAMED, []), outputs[UNNAMED])
    arguments: dict[str, object] = {"job": job} if "job" in types else {}
    for name, paths in files.items():
        is_single = types[name] in (Path, Path | None)
        arguments[name] = next(iter(paths), None) if is_single else paths
    for name in job.keys() - {"function", "code"}:
        arguments[name] = _validator(types[name])(job[name])
    return function(**arguments) or []


@cache
def _parameter_types(function: Callable[..., object]) -> dict[str, type]:
    return get_type_hints(function)


@cache
def _validator(kind: type) -> Callable[[object], object]:
    return TypeAdapter(kind).validate_python


def _by_name(groups: list[list[str]]) -> Files:
    return {name: list(map(Path, paths)) for name, *paths in groups}


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"\n{WARNING}{' '.join(str(message).split())}", file=sys.stderr)
