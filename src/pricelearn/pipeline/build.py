"""One Snakemake command: what is out of date before it, and what is recorded and said after it."""

import sys
from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.core.keeping import keep_users_work
from pricelearn.core.storage import write_text
from pricelearn.pipeline.cache import digests, memo
from pricelearn.pipeline.cache.records import is_archive
from pricelearn.pipeline.cache.staleness import Judge, explanation
from pricelearn.pipeline.console import Console
from pricelearn.pipeline.disk import trouble_with
from pricelearn.pipeline.planning.full_size import check_full_size
from pricelearn.pipeline.planning.studies import Studies
from pricelearn.pipeline.provenance import Provenance
from pricelearn.pipeline.snakemake_internals import (
    Command,
    Graph,
    GraphJob,
    handle_termination_in_a_thread,
    stop,
)
from pricelearn.pipeline.summary import summary
from pricelearn.pipeline.workers import scratch
from pricelearn.pipeline.workers.pool import Pool

NO_LOGS = (
    "No log is configured: add one under `logs` in the config, with its path, price, accepted and "
    "features."
)
NO_EXPERIMENTS = (
    "No experiment is configured: add one under `experiments` in the config, with its market and "
    "policies."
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


class Build:
    def __init__(self, plan: Studies, command: Command, console: Console) -> None:
        self._plan, self._command, self._console = plan, command, console
        self._graph: Graph | None = None
        self._judged: set[GraphJob] = set()
        self._reasons: dict[Path, list[str]] = {}
        self._provenance: Provenance | None = None
        self._pool: Pool | None = None

    def out_of_date(self, graph: Graph) -> list[GraphJob]:
        """The jobs, not judged before, whose outputs the config and code would not make now."""
        # --report-after-run builds a second graph, in which nothing is run.
        if self._graph is None:
            self._graph = graph
            _warn_of_ignored_options(self._command)
        jobs = [job for job in graph.our_jobs() if job not in self._judged]
        self._judged.update(jobs)
        judge = Judge(self._plan.results)
        stale = [job for job in jobs if self._is_stale(job, judge)]
        try:
            for rule in {job.rule for job in jobs}:
                check_full_size(rule, self._plan)
            # Here and not at the start, which --no-hooks skips.
            if self._command.replaces_outputs:
                _create_results_folder(self._plan.results)
                keep_users_work(p for job in stale for p in job.outputs if not is_archive(p))
        except (InputError, OSError) as error:
            self._console.saw_error = True
            sys.exit(f"Error: {error}")
        return stale

    def _is_stale(self, job: GraphJob, judge: Judge) -> bool:
        outputs = job.outputs
        if not any(map(Path.exists, outputs)):
            return False
        description, inputs = job.description, job.inputs
        found = {path: judge.reasons(description, inputs, path) for path in outputs}
        self._reasons |= {path: reasons for path, reasons in found.items() if reasons}
        return any(found.values())

    def start(self) -> None:
        """Just before the first job."""
        if self._graph is None:
            self._console.saw_error = True
            stop(NEVER_ASKED)
        self._command.lift_default_rate_limit()
        handle_termination_in_a_thread()
        pending = list(filter(self._graph.is_chosen, self._graph.our_jobs()))
        if self._command.only_touches or self._provenance or not pending:
            return
        if trouble := trouble_with(self._plan.results):
            self._console.saw_error = True
            sys.exit(f"Error: {trouble}")
        self._provenance = Provenance(self._plan)
        self._provenance.write(finished=False)
        digests.save_meanings(self._plan.results)
        # A cluster's nodes plan again, and need not read the loan file to do so.
        memo.save()
        if any(job.is_benchmarked for job in pending):
            # Snakemake measures only a job's own process, so no other may do its work.
            scratch.stop_sharing()
        elif self._command.local_cores and len(pending) > 1:
            self._pool = Pool(_most_at_once(pending, self._command))

    def end(self) -> None:
        if self._pool:
            self._pool.close()
        console, command = self._console, self._command
        if self._graph is None:
            if console.saw_jobs_chosen and not console.saw_error:
                stop(NEVER_ASKED)
        elif not console.saw_start:
            if self._reasons and command.writes_report:
                print(STALE_REPORT, file=sys.stderr)
        elif command.only_touches:
            if self._reasons:
                print(STALE_TOUCH, file=sys.stderr)
        elif command.is_dry_run:
            if self._reasons and not console.is_silent:
                print(explanation(self._reasons), end="", file=sys.stderr)
        elif console.saw_jobs_chosen and not command.only_submits:
            self._sum_up(self._graph)

    def _sum_up(self, graph: Graph) -> None:
        plan, console = self._plan, self._console
        left = any(graph.is_chosen(job) and not graph.is_finished(job) for job in graph.jobs())
        succeeded = not left and not console.saw_error
        # After --until or --omit-from, the jobs that were left out are no longer among these.
        jobs = graph.our_jobs()
        if made := [path for job in jobs if graph.is_finished(job) for path in job.outputs]:
            # With --no-hooks there was no start.
            (self._provenance or Provenance(plan)).write(finished=succeeded, made=made)
        if console.is_silent or not (succeeded or console.saw_failed_job):
            return
        rules = {job.rule for job in graph.jobs()}
        if "logs" in rules and not plan.config.logs:
            print(NO_LOGS, file=sys.stderr)
        if "experiments" in rules and not plan.experiments:
            print(NO_EXPERIMENTS, file=sys.stderr)
        outputs = [path for job in jobs for path in job.outputs]
        logs = [path for job in jobs for path in job.logs]
        print(summary(plan, outputs, logs, succeeded), end="", file=sys.stderr)


def _most_at_once(jobs: list[GraphJob], command: Command) -> int:
    """An idle worker keeps its memory, so there are no more than `--resources` lets work."""
    counts = [len(jobs), command.local_cores]
    for resource, limit in command.resource_limits.items():
        if claims := [claim for job in jobs if (claim := job.claim(resource))]:
            counts.append(max(limit // min(claims), 1))
    return min(counts)


def _create_results_folder(results: Path) -> None:
    """Results can derive from private data, so a folder of our own making is hidden from git."""
    if not results.exists():
        write_text(results / ".gitignore", "*\n")


def _warn_of_ignored_options(command: Command) -> None:
    if command.has_rerun_triggers:
        print(NO_TRIGGERS, file=sys.stderr)
    if command.uses_conda:
        print(NO_CONDA, file=sys.stderr)
