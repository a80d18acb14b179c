"""A worker. It takes jobs from a socket until its input closes, as it does when Snakemake ends."""

import gc
import json
import os
import select
import socket
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pricelearn.pipeline.steps.settings import Plugin
from pricelearn.pipeline.workers.client import ACCEPTED

OUTPUTS = (1, 2)


def serve(listener: socket.socket) -> None:
    listener.setblocking(False)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        # Another worker may have been quicker, or the job's own process may have been killed.
        with suppress(BlockingIOError, ConnectionError), listener.accept()[0] as client:
            client.setblocking(True)
            _answer(client)


def _answer(client: socket.socket) -> None:
    _, outputs, _, _ = socket.recv_fds(client, 1, len(OUTPUTS))
    if not outputs:
        return
    with _writing_to(outputs), client.makefile("rb") as request:
        folder, *arguments = os.fsdecode(request.read()).split("\0")
        if not _may_share_a_process(arguments):
            return
        client.sendall(ACCEPTED)
        status = _run(folder, arguments)
    client.sendall(bytes([status]))


def _may_share_a_process(arguments: list[str]) -> bool:
    """A user's code could carry state from one job to the next. A notebook has its own kernel."""
    try:
        job = json.loads(arguments[0])
    except (IndexError, ValueError):
        return False
    plugins = [Plugin(**job[role]) for role in ("market", "policy") if role in job]
    return all(plugin.is_built_in for plugin in plugins)


def _run(folder: str, arguments: list[str]) -> int:
    try:
        # Imported here, so that a worker that gets no job costs little.
        from pricelearn.pipeline.workers.runner import run_job

        os.chdir(folder)
        return run_job(arguments)
    except Exception:
        traceback.print_exc()
        return 1


@contextmanager
def _writing_to(outputs: list[int]) -> Iterator[None]:
    own = [os.dup(number) for number in OUTPUTS]
    _move(outputs)
    try:
        yield
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        _move(own)


def _move(sources: list[int]) -> None:
    for source, number in zip(sources, OUTPUTS, strict=True):
        os.dup2(source, number)
        os.close(source)


if __name__ == "__main__":
    gc.set_threshold(50_000)
    # Ctrl-C reaches every process of the run. Snakemake reports it.
    with suppress(KeyboardInterrupt):
        serve(socket.socket(fileno=int(sys.argv[1])))
    gc.freeze()
