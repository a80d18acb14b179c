"""The names that the Snakefile imports. Users keep copies of it, so these must keep working."""

# ruff: noqa: E402
from pricelearn.pipeline.cache.bytecode import drop_stale_bytecode_of_package

# Before the other imports: planning takes the policies' default settings from their code.
drop_stale_bytecode_of_package()

import atexit
import os
import re
import sys
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.drawing.chart import split_name
from pricelearn.pipeline import hooks
from pricelearn.pipeline.cache import memo
from pricelearn.pipeline.config_files import configs_were_read, explain_unreadable_configs
from pricelearn.pipeline.console import STAGE_COMMAND, Console
from pricelearn.pipeline.hooks import lift_default_rate_limit
from pricelearn.pipeline.planning import jobs
from pricelearn.pipeline.planning.command_line import restore_types
from pricelearn.pipeline.planning.config import Config
from pricelearn.pipeline.planning.figure_look import DRAWING_STAGES, STYLE_FILE, plan_look
from pricelearn.pipeline.planning.plan import Plan
from pricelearn.pipeline.planning.studies import EXPERIMENTS, PAPER_FIGURES, plan_all
from pricelearn.pipeline.project import project_files
from pricelearn.pipeline.run import Run
from pricelearn.pipeline.workers import client, scratch

__all__ = [
    "EXPERIMENTS",
    "PAPER_FIGURES",
    "job",
    "lift_default_rate_limit",
    "make_plan",
    "project_file",
    "rst_text",
    "split_name",
    "stage",
    "start_run",
    "write_provenance",
]

# On import, since the Snakefile reads its config next, and may run without the default profile.
explain_unreadable_configs()
_runs: dict[Plan, Run] = {}
# Of the latest plan. It reaches the jobs from here, so that released rules follow it too.
_look: dict[str, Any] = {}


def make_plan(config: dict[str, Any]) -> Plan:
    """Validate the config and plan its jobs, or stop with one line that says what is wrong."""
    workflow = hooks.current_workflow()
    hooks.require(workflow, "is_main_process", "output_settings", "config_settings")
    _find_users_modules(Path(workflow.basedir))
    # Not in the command itself, where moving the environment would count as a change of code.
    os.environ["PRICELEARN_PYTHON"] = sys.executable
    os.environ["PRICELEARN_CLIENT"] = client.__file__
    configs_were_read()
    scratch.create()
    memo.load()
    restore_types(config, workflow.config_settings.config_args or [])
    try:
        plan = plan_all(Config.checked(config, "config"))
        _look.update(plan_look(plan.config, Path(project_file(STYLE_FILE))))
    except InputError as error:
        sys.exit(f"Error: {error}")
    # On a cluster node, Snakemake runs just the jobs that it was given.
    if workflow.is_main_process:
        atexit.register(memo.save)
        console = Console.active or Console.attach(workflow.output_settings)
        run = _runs[plan] = Run(plan, workflow, console)
        hooks.force_before_choosing(run.out_of_date)
        hooks.ignore_dates()
        console.on_close = run.end
    return plan


def _find_users_modules(snakefile_folder: Path) -> None:
    """Planning must find them where jobs do: in the working directory, or beside the Snakefile."""
    sys.path[:0] = [str(Path.cwd()), str(snakefile_folder)]
    if snakefile_folder.resolve() != Path.cwd():
        folders = [str(snakefile_folder), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))


def project_file(name: str) -> str:
    """The working directory's file, or else the one beside the Snakefile, or else the package's."""
    places = [Path(name), Path(hooks.current_workflow().basedir, name), project_files().get(name)]
    return str(next((path for path in places if path and path.exists()), name))


def job(stage: str, *modules: str, **settings: Any) -> str:
    """What a rule's command is told. A result is out of date once this text changes."""
    if stage in DRAWING_STAGES:
        settings["figures"] = _look
    return jobs.job(stage, *modules, **settings)


def start_run(plan: Plan) -> None:
    """For `onstart`: record the run's provenance, and start its workers."""
    if plan in _runs:
        _runs[plan].start()


# The name under which released Snakefiles call it.
write_provenance = start_run


def rst_text(label: str) -> str:
    """A label that stays text in a report's caption."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(label.split()))


def stage(name: str, inputs: bool = True) -> str:
    """The shell command of a stage. Its messages go to its log, which a failure shows."""
    return (
        f'"$PRICELEARN_PYTHON" {STAGE_COMMAND} {name} {{params.job:q}}'
        + (" --input {input:q}" if inputs else "")
        + " --output {output:q} > {log:q} 2>&1"
    )
