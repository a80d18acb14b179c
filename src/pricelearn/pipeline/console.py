"""What a run prints: progress, and the cause of any failure. The rest goes to Snakemake's log."""

import logging
import sys
import traceback
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from pricelearn.pipeline.disk import trouble_with
from pricelearn.pipeline.snakemake_internals import (
    DIED_OF_INTERRUPT,
    INTERRUPTED,
    NEWS,
    NOTHING_TO_DO,
    OUR_COMMAND,
    add_log_handler,
    is_silent,
    wants_own_output,
)

# Off a terminal, progress is told this many times.
PROGRESS_LINES = 10
LOG_TAIL = 25
# When many jobs fail, as under --keep-going, the later ones are only named.
CAUSES_SHOWN = 3
BAR = "{percentage:3.0f}% |{bar}| {n_fmt} of {total_fmt} jobs, {elapsed}"
SILENT_JOB = "It wrote no message, so it may have been killed, for instance for want of memory."


class Console(LogHandlerBase):
    """A logger plug-in. When `calm` it stands in for Snakemake's output, and else only adds causes.

    Snakemake closes it last of all, even if there was nothing to do, and it then calls `on_close`.
    """

    active: ClassVar["Console | None"] = None
    writes_to_file = has_formatter = needs_rulegraph = False
    has_filter = True

    def __post_init__(self) -> None:
        self.calm = not wants_own_output(self.common_settings)
        self.is_silent = is_silent(self.common_settings)
        self.saw_start = self.saw_jobs_chosen = self.saw_failed_job = self.saw_error = False
        self.on_close: Callable[[], None] | None = None
        self._bar: tqdm | None = None
        self._is_interrupted = False
        self._tenths_told = 0
        self._causes: set[str] = set()
        Console.active = self

    @classmethod
    def attach(cls, settings: Any) -> "Console":
        """For a folder whose profile does not name the plug-in."""
        console = cls(settings, None)
        console.calm = add_log_handler(console, in_place_of_default=console.calm)
        return console

    @property
    def writes_to_stream(self) -> bool:
        return self.calm

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)
        event, message = details.get("event"), record.getMessage()
        self.saw_start |= event == LogEvent.WORKFLOW_STARTED
        self.saw_jobs_chosen |= event == LogEvent.RUN_INFO or message.startswith(NOTHING_TO_DO)
        self.saw_error |= event == LogEvent.ERROR
        self._is_interrupted |= message.startswith(INTERRUPTED) or DIED_OF_INTERRUPT in message
        if event == LogEvent.JOB_ERROR:
            # A job that the user stopped has not failed.
            if not self._is_interrupted:
                self._failure(details)
        # Snakemake's own account of our failed job is its command line, which explains nothing.
        elif not self.calm or OUR_COMMAND in message:
            return
        elif not self.saw_start:
            self._say(self.format(record))
        elif event == LogEvent.RUN_INFO and "stats" in details:
            self._start(details["stats"]["total"])
        elif event == LogEvent.PROGRESS:
            self._progress(details["done"], details["total"])
        elif record.levelno >= logging.WARNING or message.startswith(NEWS):
            self._say(message)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        super().close()
        on_close, self.on_close, Console.active = self.on_close, None, None
        try:
            if on_close:
                on_close()
        except Exception:
            # Snakemake would hide it, and report success.
            sys.exit(traceback.format_exc())

    def _start(self, total: int) -> None:
        self._say(f"Jobs to run: {total:,}")
        if sys.stderr.isatty():
            self._bar = tqdm(total=total, bar_format=BAR, dynamic_ncols=True, miniters=1)

    def _progress(self, done: int, total: int) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif (tenths := PROGRESS_LINES * done // total) > self._tenths_told:
            self._tenths_told = tenths
            self._say(f"{done:,} of {total:,} jobs done")

    def _failure(self, details: dict[str, Any]) -> None:
        self.saw_failed_job = True
        logs = [Path(path) for path in details["log"] if Path(path).is_file()]
        outputs = list(map(Path, details["output"]))
        is_ours = OUR_COMMAND in (details.get("shellcmd") or "")
        if trouble := trouble_with(*(path.parent for path in [*outputs, *logs])):
            if trouble not in self._causes:
                self._say(f"Error: {trouble}")
            self._causes.add(trouble)
            return
        # When one job of a cluster's group fails, Snakemake names all: finished, or never started.
        if is_ours and details.get("indent") and (not logs or all(map(Path.exists, outputs))):
            return
        where = f"; its log is {', '.join(map(str, logs))}" if logs else ""
        whose = "the rule" if is_ours else "your own rule"
        self._say(f"A job of {whose} {details['rule_name']} failed{where}")
        cause = next(filter(None, map(_tail, logs)), "") or (SILENT_JOB if is_ours else "")
        if cause and cause not in self._causes and len(self._causes) < CAUSES_SHOWN:
            self._causes.add(cause)
            self._say("\n".join(filter(None, [details["rule_msg"], cause])))

    def _say(self, text: str) -> None:
        tqdm.write(text, file=sys.stderr)


def _tail(log: Path) -> str:
    with log.open(encoding="utf-8", errors="replace") as file:
        return "".join(deque(filter(str.strip, file), LOG_TAIL)).rstrip()
