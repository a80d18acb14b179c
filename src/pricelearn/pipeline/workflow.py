"""The names that the Snakefile imports."""

import os
import re
import sys
from collections.abc import Mapping
from typing import Any

from pricelearn.errors import InputError
from pricelearn.pipeline.config import Config
from pricelearn.pipeline.plan import Plan, job
from pricelearn.pipeline.provenance import write_provenance
from pricelearn.pipeline.studies import EXPERIMENTS, PAPER_FIGURES, plan_all

__all__ = [
    "EXPERIMENTS",
    "PAPER_FIGURES",
    "job",
    "lift_default_rate_limit",
    "make_plan",
    "rst_text",
    "stage",
    "write_provenance",
]


def make_plan(config: Mapping[str, Any]) -> Plan:
    """Validate the config and plan its jobs, or stop with one line that says what is wrong."""
    # Jobs run as `python -m`, which finds the user's own files in the working directory.
    sys.path.insert(0, os.getcwd())  # noqa: PTH109
    # Not in the command itself, where moving the environment would count as a change of code.
    os.environ["PRICELEARN_PYTHON"] = sys.executable
    try:
        return plan_all(Config.checked(config, "config"))
    except InputError as error:
        sys.exit(f"Error: {error}")


def lift_default_rate_limit(scheduler: Any) -> None:
    """Drop Snakemake's default cap of 100 jobs a second, which no flag can switch off.

    Under any cap, version 9.27 leaves a timer running for each finished job, and after a few
    hundred jobs those take most of a core.
    """
    limit = getattr(scheduler, "job_rate_limiter", None)
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


def rst_text(label: str) -> str:
    """A label that stays text in a report's caption."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(label.split()))


def stage(name: str, inputs: bool = True) -> str:
    """The shell command of a stage. Its messages go to the console and to the log."""
    return (
        f'"$PRICELEARN_PYTHON" -m pricelearn.cli.{name} {{params.job:q}}'
        + (" --input {input:q}" if inputs else "")
        + " --output {output:q} 2>&1 | tee {log:q}"
    )
