"""Every use of Snakemake's internals, for what it has no setting or directive for.

Only one is essential: telling Snakemake which results are out of date. If it is not as expected,
the run stops. Without any other, a run is slower or redoes work, and is still right. They are
attached from Python, so that the copies of the Snakefile that users already hold gain them too.
"""

import inspect
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from typing import Any, NoReturn

from pricelearn.pipeline.console import STAGE_COMMAND

# CI tries the oldest that pyproject.toml accepts, and the one in the lock.
TRIED = ">=9.20,<9.28"


def _find(module: str, *names: str) -> Any:
    try:
        # Its modules import each other in a circle, which works only when entered from here.
        import_module("snakemake.api")
        found = import_module(module)
        for name in names:
            found = getattr(found, name)
    except (ImportError, AttributeError):
        return None
    return found


_choose_jobs = _find("snakemake.dag", "DAG", "update_needrun")
_is_newer = _find("snakemake.io", "_IOFile", "is_newer")


def stop(cause: str) -> NoReturn:
    sys.exit(
        f"Error: Snakemake {version('snakemake')} does not work as pricelearn expects: {cause}. "
        "Results that are out of date could pass for current. Install a version that was tried: "
        f"pip install 'snakemake{TRIED}'"
    )


def current_workflow() -> Any:
    """The workflow whose Snakefile is being read."""
    return _find("snakemake.workflow", "workflow") or stop("the workflow cannot be found")


def require(owner: Any, *names: str) -> None:
    for name in names:
        if not hasattr(owner, name):
            stop(f"its {type(owner).__name__} has no {name}")


def force_before_choosing(out_of_date: Callable[[Any], list[Any]]) -> None:
    """Whenever Snakemake chooses which jobs to run, add those that `out_of_date` finds in a DAG."""
    if not inspect.iscoroutinefunction(_choose_jobs):
        stop("it has no coroutine DAG.update_needrun")

    async def choose_jobs(dag: Any, *arguments: Any, **options: Any) -> None:
        require(dag, "jobs", "forcefiles", "needrun", "finished")
        stale = out_of_date(dag)
        dag.forcefiles.update(path for job in stale for path in job.output)
        await _choose_jobs(dag, *arguments, **options)
        # --allowed-rules may rightly hold a job back.
        if not getattr(dag, "rules_allowed_for_needrun", None) and not all(map(dag.needrun, stale)):
            stop("it did not choose a job that was forced")

    _find("snakemake.dag", "DAG").update_needrun = choose_jobs


def ignore_dates() -> None:
    """Copying a folder scrambles its dates, and the records have already judged our jobs."""
    if not inspect.iscoroutinefunction(_is_newer):
        return

    async def is_newer(path: Any, *arguments: Any, **options: Any) -> bool:
        is_ours = is_stage(getattr(path, "rule", None))
        return not is_ours and await _is_newer(path, *arguments, **options)

    _find("snakemake.io", "_IOFile").is_newer = is_newer


def lift_default_rate_limit(scheduler: Any) -> None:
    """Drop Snakemake's default cap of 100 jobs a second, which no flag can switch off.

    Under any cap, version 9.27 leaves a timer running for each finished job, and after a few
    hundred jobs those take most of a core.
    """
    limit = getattr(scheduler, "job_rate_limiter", None)
    if (getattr(limit, "max_jobs", None), getattr(limit, "timespan", None)) == (100, 1):
        scheduler.job_rate_limiter = None


def is_stage(rule: Any) -> bool:
    """Rules that a user added are left to Snakemake."""
    return STAGE_COMMAND in (getattr(rule, "shellcmd", None) or "")
