"""The names that the Snakefile imports. Users keep copies of it, so these must keep working."""

# ruff: noqa: E402
import gc

from pricelearn.pipeline.cache.bytecode import drop_stale_bytecode_of_package

# The collector's passes over Snakemake's libraries would take a sixth of a run with nothing to do.
gc.freeze()
gc.set_threshold(50_000)
# Before the other imports: planning takes the policies' default settings from their code.
drop_stale_bytecode_of_package()

import atexit
import json
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from pricelearn.core.errors import InputError
from pricelearn.drawing.chart import LookSettings, split_name
from pricelearn.pipeline import snakemake_internals as internals
from pricelearn.pipeline.build import Build
from pricelearn.pipeline.cache import memo
from pricelearn.pipeline.cache.jobs import describe
from pricelearn.pipeline.config.command_line import restore_types
from pricelearn.pipeline.config.overlays import entries_of_layers, names_a_use
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.console import Console
from pricelearn.pipeline.planning.figure_look import STYLE_FILE, plan_look
from pricelearn.pipeline.planning.logs import advice_checksums
from pricelearn.pipeline.planning.studies import Studies
from pricelearn.pipeline.project import project_files
from pricelearn.pipeline.workers import client, scratch

__all__ = [
    "RUN",
    "advice_checksums",
    "call",
    "caption_text",
    "prepare",
    "project_file",
    "split_name",
]

# The shell command of every rule. A job's messages go to its log, which a failure shows.
RUN = f'"$PRICELEARN_PYTHON" {internals.OUR_COMMAND} {{params.job:q}} > {{log:q}} 2>&1'


class Prepared(NamedTuple):
    plan: Studies
    look: LookSettings
    # For `onstart`. It records the provenance, and starts the workers.
    start: Callable[[], None]


def prepare(config: dict[str, object]) -> Prepared:
    """Validate the config and plan its jobs, or stop with one line that says what is wrong."""
    command = internals.Command()
    _find_users_modules(command.snakefile_folder)
    # Not in the command itself, where moving the environment would count as a change of code.
    os.environ["PRICELEARN_PYTHON"] = sys.executable
    os.environ["PRICELEARN_CLIENT"] = client.__file__
    scratch.create()
    memo.load()
    restore_types(config, command.config_arguments)
    if names_a_use(command.config_overlay):
        *files, arguments = command.config_layers()
        restore_types(arguments, command.config_arguments)
        config.update(entries_of_layers([*files, arguments]))
    try:
        plan = Studies(Config.checked(config, "config"))
        look = plan_look(plan.config, Path(project_file(STYLE_FILE)))
    except InputError as error:
        sys.exit(f"Error: {error}")
    internals.keep_finished_archives()
    if not command.is_main_process:
        internals.keep_going()
        return Prepared(plan, look, command.lift_default_rate_limit)
    atexit.register(memo.save)
    console = Console.active or Console.attach(command.output_settings)
    build = Build(plan, command, console)
    internals.force_before_choosing(build.out_of_date)
    internals.ignore_dates()
    console.on_close = build.end
    return Prepared(plan, look, build.start)


def call(function: str, /, *modules: str, **settings: object) -> Callable[..., object]:
    """A rule's `params.job`: call this function with the rule's named files and these settings.

    A setting may be a function of the wildcards. The job also depends on the code of `modules`.
    """

    def words(
        wildcards: object, inputs: Mapping[str, object], outputs: Mapping[str, object]
    ) -> list[str]:
        values = {key: v(wildcards) if callable(v) else v for key, v in settings.items()}
        job = json.dumps(describe(function, *modules, **values))
        return [job, *_named_files("--input", inputs), *_named_files("--output", outputs)]

    return internals.uncompared(words)


def _named_files(flag: str, files: Mapping[str, object]) -> list[str]:
    words = []
    for name, paths in files.items():
        words += [flag, name, *map(str, paths if isinstance(paths, list) else [paths])]
    return words


def caption_text(label: str) -> Callable[..., object]:
    """A param with a label that stays text in a caption of `snakemake --report`."""
    return internals.uncompared(lambda *_: rst_text(label))


def rst_text(label: str) -> str:
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(label.split()))


def project_file(name: str) -> str:
    """The working directory's file, or else the one beside the Snakefile, or else the package's."""
    places = [Path(name), internals.Command().snakefile_folder / name, project_files().get(name)]
    return str(next((path for path in places if path and path.exists()), name))


def _find_users_modules(snakefile_folder: Path) -> None:
    """Planning must find them where jobs do: in the working directory, or beside the Snakefile."""
    sys.path[:0] = [str(Path.cwd()), str(snakefile_folder)]
    if snakefile_folder.resolve() != Path.cwd():
        folders = [str(snakefile_folder), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
