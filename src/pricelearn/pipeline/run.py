"""One run of Snakemake: what is out of date before it, and what is recorded and said after it."""

import json
import signal
import sys
import threading
from pathlib import Path
from typing import Any

from pricelearn.core.errors import InputError
from pricelearn.core.keeping import keep_users_work
from pricelearn.core.storage import write_text
from pricelearn.pipeline import hooks
from pricelearn.pipeline.cache import digests
from pricelearn.pipeline.cache.records import ARCHIVE_KINDS
from pricelearn.pipeline.cache.staleness import Judge, explanation
from pricelearn.pipeline.console import Console
from pricelearn.pipeline.planning.full_size import check_full_size
from pricelearn.pipeline.planning.plan import Plan
from pricelearn.pipeline.provenance import Provenance
from pricelearn.pipeline.summary import summary
from pricelearn.pipeline.workers.pool import Pool

NO_LOGS = (
    "No log is configured: add one under `logs` in the config, with its path, price, accepted and "
    "features."
)
STALE_REPORT = (
    "Warning: the report shows results that were not made with this config and code. Run snakemake "
    "first, or give --report the options of the run."
)
STALE_TOUCH = (
    "Warning: --touch changes only dates. The results that were not made with this config and code "
    "are still out of date, and the next run will make them again."
)
NO_CONDA = (
    "Warning: jobs run the interpreter that runs Snakemake, and not the rules' conda environment. "
    "To use that environment, activate it first."
)
NO_TRIGGERS = (
    "Warning: --rerun-triggers is ignored by pricelearn's rules, whose results are made again "
    "whenever their settings, code or data have changed. It applies to rules of your own."
)
NEVER_ASKED = "it chose its jobs without DAG.update_needrun"


class Run:
    def __init__(self, plan: Plan, workflow: Any, console: Console) -> None:
        hooks.require(workflow, "dryrun", "touch", "local_exec", "resource_settings")
        hooks.require(workflow, "deployment_settings", "remote_execution_settings", "dag_settings")
        hooks.require(workflow, "executor_plugin")
        self._plan, self._workflow, self._console = plan, workflow, console
        self._dag: Any = None
        self._judged: set[Any] = set()
        self._reasons: dict[Path, list[str]] = {}
        self._provenance: Provenance | None = None
        self._pool: Pool | None = None

    def out_of_date(self, dag: Any) -> list[Any]:
        """The jobs, not judged before, whose outputs the config and code would not make now."""
        # --report-after-run builds a second DAG, in which nothing is run.
        if self._dag is None:
            self._dag = dag
            _warn_of_ignored_options(self._workflow)
        jobs = [job for job in _stage_jobs(dag) if job not in self._judged]
        self._judged.update(jobs)
        judge = Judge(self._plan.results)
        stale = [job for job in jobs if self._is_stale(job, judge)]
        try:
            for rule in {job.rule.name for job in jobs}:
                check_full_size(rule, self._plan)
            # Here and not at the start, which --no-hooks skips.
            if self._will_replace_outputs():
                _create_results_folder(self._plan.results)
                keep_users_work(path for job in stale for path in _editable_outputs(job))
        except (InputError, OSError) as error:
            self._console.saw_error = True
            sys.exit(f"Error: {error}")
        return stale

    def _is_stale(self, job: Any, judge: Judge) -> bool:
        outputs = [Path(path) for path in job.output]
        if not any(map(Path.exists, outputs)):
            return False
        settings, inputs = json.loads(job.params.job), [Path(path) for path in job.input]
        found = {path: judge.reasons(settings, inputs, path) for path in outputs}
        self._reasons |= {path: reasons for path, reasons in found.items() if reasons}
        return any(found.values())

    def _will_replace_outputs(self) -> bool:
        workflow = self._workflow
        if workflow.executor_plugin is None:
            return _was_given("--delete-all") and not _was_given("-n", "--dry")
        return not (workflow.dryrun or workflow.touch)

    def start(self) -> None:
        """Just before the first job."""
        if self._dag is None:
            self._console.saw_error = True
            hooks.stop(NEVER_ASKED)
        _handle_termination_in_a_thread()
        pending = [job for job in _stage_jobs(self._dag) if self._dag.needrun(job)]
        if self._workflow.touch or self._provenance or not pending:
            return
        self._provenance = Provenance(self._plan)
        self._provenance.write(finished=False)
        digests.save_meanings(self._plan.results)
        if self._workflow.local_exec and len(pending) > 1:
            self._pool = Pool(min(len(pending), self._workflow.resource_settings.cores or 1))

    def end(self) -> None:
        if self._pool:
            self._pool.close()
        console, workflow = self._console, self._workflow
        if self._dag is None:
            if console.saw_jobs_chosen and not console.saw_error:
                hooks.stop(NEVER_ASKED)
        elif not console.saw_start:
            if self._reasons and _was_given("--report"):
                print(STALE_REPORT, file=sys.stderr)
        elif workflow.touch:
            if self._reasons:
                print(STALE_TOUCH, file=sys.stderr)
        elif workflow.dryrun:
            if self._reasons and not console.is_silent:
                print(explanation(self._reasons), end="", file=sys.stderr)
        elif console.saw_jobs_chosen:
            self._sum_up()

    def _sum_up(self) -> None:
        if self._workflow.remote_execution_settings.immediate_submit:
            return
        dag, plan, console = self._dag, self._plan, self._console
        left = any(dag.needrun(job) and not dag.finished(job) for job in dag.jobs)
        succeeded = not left and not console.saw_error
        # After --until or --omit-from, the jobs that were left out are no longer among these.
        jobs = _stage_jobs(dag)
        if made := [Path(path) for job in jobs if dag.finished(job) for path in job.output]:
            # With --no-hooks there was no start.
            (self._provenance or Provenance(plan)).write(finished=succeeded, made=made)
        if console.is_silent or not (succeeded or console.saw_failed_job):
            return
        if not plan.config.logs and any(job.rule.name == "logs" for job in dag.jobs):
            print(NO_LOGS, file=sys.stderr)
        outputs = [Path(path) for job in jobs for path in job.output]
        logs = [Path(path) for job in jobs for path in job.log]
        print(summary(plan, outputs, logs, succeeded), end="", file=sys.stderr)


def _handle_termination_in_a_thread() -> None:
    """Snakemake's handler takes a lock, and hangs if the code that it interrupts holds that."""
    handler = signal.getsignal(signal.SIGTERM)
    if callable(handler) and threading.current_thread() is threading.main_thread():
        signal.signal(
            signal.SIGTERM, lambda *details: threading.Thread(target=handler, args=details).start()
        )


def _stage_jobs(dag: Any) -> list[Any]:
    for job in list(dag.jobs)[:1]:
        hooks.require(job.rule, "shellcmd")
    return [job for job in dag.jobs if hooks.is_stage(job.rule)]


def _editable_outputs(job: Any) -> list[Path]:
    is_archive = json.loads(job.params.job)["stage"] in ARCHIVE_KINDS
    return [] if is_archive else [Path(path) for path in job.output]


def _create_results_folder(results: Path) -> None:
    """Results can derive from private data, so a folder of our own making is hidden from git."""
    if not results.exists():
        write_text(results / ".gitignore", "*\n")


def _warn_of_ignored_options(workflow: Any) -> None:
    settings = workflow.dag_settings
    if set(settings.rerun_triggers) != set(type(settings)().rerun_triggers):
        print(NO_TRIGGERS, file=sys.stderr)
    if any(str(method) == "conda" for method in workflow.deployment_settings.deployment_method):
        print(NO_CONDA, file=sys.stderr)


def _was_given(*flags: str) -> bool:
    """For commands that leave no trace in the workflow's settings."""
    return any(word.startswith(flags) for word in sys.argv)
