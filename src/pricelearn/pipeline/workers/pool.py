"""Starting and stopping the workers of a run."""

import os
import socket
import subprocess
import sys
from pathlib import Path

from pricelearn.pipeline.workers.client import ADDRESS
from pricelearn.pipeline.workers.sockets import folder_for_sockets

# Snakemake sets these for a job of one thread. Libraries read them as they load.
ONE_THREAD = dict.fromkeys(
    [
        *(f"{library}_NUM_THREADS" for library in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")),
        "VECLIB_MAXIMUM_THREADS",
    ],
    "1",
)
# By default glibc hands each large array back to the system, and has to fetch the next one anew.
KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}


class Pool:
    """If its socket cannot be made, it has no workers, and each job runs in its own process."""

    def __init__(self, size: int) -> None:
        self._workers: list[subprocess.Popen[bytes]] = []
        self._folder = folder_for_sockets()
        address = str(Path(self._folder.name, "workers"))
        with socket.socket(socket.AF_UNIX) as listener:
            try:
                listener.bind(address)
            except OSError:
                return
            listener.listen(socket.SOMAXCONN)
            command = [sys.executable, "-m", f"{__package__}.serve", str(listener.fileno())]
            for _ in range(size):
                worker = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    pass_fds=[listener.fileno()],
                    env=KEEP_MEMORY | os.environ | ONE_THREAD,
                )
                self._workers.append(worker)
        os.environ[ADDRESS] = address

    def close(self) -> None:
        os.environ.pop(ADDRESS, None)
        for worker in self._workers:
            worker.communicate()
        self._folder.cleanup()
