"""Handing a job to a worker. Every job runs this first, so it imports next to nothing."""

import os
import socket
import sys

# Names the socket at which this run's workers wait.
ADDRESS = "PRICELEARN_WORKERS"
ACCEPTED = b"+"


def delegate(arguments: list[str]) -> int | None:
    """The job's exit status, or None if no worker took it. It writes to this process's output."""
    # Workers have one thread each.
    if ADDRESS not in os.environ or os.environ.get("OMP_NUM_THREADS") != "1":
        return None
    request = os.fsencode("\0".join([os.getcwd(), *arguments]))  # noqa: PTH109
    with socket.socket(socket.AF_UNIX) as worker:
        try:
            worker.connect(os.environ[ADDRESS])
            socket.send_fds(worker, [b"\0"], [sys.stdout.fileno(), sys.stderr.fileno()])
            worker.sendall(request)
            worker.shutdown(socket.SHUT_WR)
            if worker.recv(1) != ACCEPTED:
                return None
        except OSError:
            return None
        status = worker.recv(1)
    # A worker that was killed sends none.
    return status[0] if status else 1
