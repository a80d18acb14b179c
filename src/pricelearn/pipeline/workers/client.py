"""The command of every job: hand it to a worker, or else become a process of its own.

Most jobs are shorter than Python's usual start. So this runs as a script without site-packages,
and takes the built-in `_socket` in place of `socket`.
"""

import _socket
import os
import sys

# Names the socket at which this run's workers wait.
ADDRESS = "PRICELEARN_WORKERS"
ACCEPTED = b"+"
DESCRIPTOR_BYTES = 4


def delegate(arguments: list[str]) -> int | None:
    """The job's exit status, or None if no worker took it. It writes to this process's output."""
    # Workers have one thread each.
    if ADDRESS not in os.environ or os.environ.get("OMP_NUM_THREADS") != "1":
        return None
    request = os.fsencode("\0".join([os.getcwd(), *arguments]))  # noqa: PTH109
    outputs = (stream.fileno() for stream in (sys.stdout, sys.stderr))
    rights = b"".join(number.to_bytes(DESCRIPTOR_BYTES, sys.byteorder) for number in outputs)
    worker = _socket.socket(_socket.AF_UNIX)
    is_accepted, status = False, b""
    try:
        worker.connect(os.environ[ADDRESS])
        worker.sendmsg([b"\0"], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, rights)])
        worker.sendall(request)
        worker.shutdown(_socket.SHUT_WR)
        if is_accepted := worker.recv(1) == ACCEPTED:
            status = worker.recv(1)
    except OSError:
        pass
    finally:
        worker.close()
    if not is_accepted:
        return None
    # A worker that was killed sends none.
    return status[0] if status else 1


if __name__ == "__main__":
    if (outcome := delegate(sys.argv[1:])) is not None:
        sys.exit(outcome)
    os.execv(sys.executable, [sys.executable, "-m", "pricelearn.pipeline.workers", *sys.argv[1:]])
