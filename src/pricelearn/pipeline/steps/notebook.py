"""Execute a notebook against a results folder."""

# ruff: noqa: E402
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# jsonschema does without this parser of web addresses, which takes over a second to import.
sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from pricelearn.core.storage import write_text


def execute(source: Path, results: list[Path], executed: Path, folder: str) -> None:
    """The notebook finds its `results` in the `folder` by itself."""
    os.environ["PRICELEARN_RESULTS"] = str(Path(folder).expanduser().resolve())
    notebook = nbformat.read(source, as_version=4)
    with TemporaryDirectory() as scratch:
        kernel = AsyncKernelManager(
            # With no folders to search, the kernel is this interpreter and not one the user added.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            # Socket files, because parallel jobs can race for the same TCP port.
            transport="ipc",
            ip=str(Path(scratch, "kernel")),
        )
        NotebookClient(notebook, km=kernel, record_timing=False).execute(cleanup_kc=True)
    write_text(executed, nbformat.writes(notebook))
