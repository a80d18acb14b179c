"""Execute a notebook against a results folder."""

# ruff: noqa: E402
import os
import sys
from pathlib import Path

# jsonschema does without this parser of web addresses, which takes over a second to import.
sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from pricelearn.core.storage import write_text
from pricelearn.pipeline.workers.sockets import folder_for_sockets

# Variables that begin so would change what a notebook shows, and no record holds them.
PERSONAL = ("MPLBACKEND", "MATPLOTLIB", "IPY", "JUPYTER", "PYTHONSTARTUP", "PYTHONWARNINGS")


def execute(source: Path, results: list[Path], executed: Path, folder: str) -> None:
    """The notebook finds its `results` in the `folder` by itself."""
    notebook = nbformat.read(source, as_version=4)
    with folder_for_sockets() as scratch:
        kernel = AsyncKernelManager(
            # With no folders to search, the kernel is this interpreter and not one the user added.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            # Socket files, because parallel jobs can race for the same TCP port.
            transport="ipc",
            ip=str(Path(scratch, "kernel")),
        )
        variables = _impersonal(Path(scratch))
        variables["PRICELEARN_RESULTS"] = str(Path(folder).expanduser().resolve())
        # A graceful exit takes a second, and the kernel has nothing to save.
        client = NotebookClient(
            notebook, km=kernel, record_timing=False, shutdown_kernel="immediate"
        )
        client.execute(cleanup_kc=True, env=variables)
    write_text(executed, nbformat.writes(notebook))


def _impersonal(scratch: Path) -> dict[str, str]:
    """The environment, with empty settings for IPython and Matplotlib in place of the user's."""
    (scratch / "matplotlibrc").touch()
    kept = {name: value for name, value in os.environ.items() if not name.startswith(PERSONAL)}
    return kept | {"IPYTHONDIR": str(scratch), "MATPLOTLIBRC": str(scratch)}
