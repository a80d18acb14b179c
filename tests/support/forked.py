"""Snakemake in a fork of a process that has imported it already, which saves over a second.

That process never imports pricelearn, so a test may run an edited copy of the package.
If the environment names a worker, the build uses that one and starts none.
"""

import atexit
import gc
import multiprocessing
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import NamedTemporaryFile

LIBRARIES = [
    "pytest",
    "numpy",
    "pydantic.main",
    "tqdm",
    # Planning imports these wherever it has to check a policy's settings afresh.
    "pandas",
    "numba",
    "scipy.optimize",
    "sklearn.ensemble",
    "sklearn.linear_model",
    "sklearn.neighbors",
    "snakemake.cli",
    "snakemake.api",
    "snakemake_executor_plugin_slurm",
    # Snakemake imports these only as it runs.
    "argparse_dataclass",
    "smart_open",
    "snakemake.profiles",
    "snakemake.report.html_reporter",
    "snakemake.storage",
    "yte",
]
CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(LIBRARIES)


def snakemake(arguments, folder, environment):
    """Its exit status and its output."""
    with NamedTemporaryFile() as output:
        process = CONTEXT.Process(target=_main, args=(arguments, folder, environment, output.name))
        process.start()
        process.join()
        return process.exitcode, output.read().decode()


def _main(arguments, folder, environment, output):
    from snakemake.cli import main

    assert "pricelearn" not in sys.modules
    # A pass of the collector over the libraries would copy every page that the fork shares.
    gc.freeze()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    # As `python -m snakemake` would have it, without the folders that pytest added.
    root = Path(__file__).parents[2]
    added = [str(root), str(root / "docs")]
    libraries = [p for p in sys.path if p not in added and not p.startswith(str(root / "tests"))]
    sys.path[:] = [str(folder), *environment["PYTHONPATH"].split(os.pathsep), *libraries]
    sys.argv = ["snakemake", *arguments]
    with Path(output).open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    if "PRICELEARN_WORKERS" in environment:
        # First, as the Snakefile does.
        import_module("pricelearn.pipeline.snakefile")
        import_module("pricelearn.pipeline.build").Pool = lambda size: None
    try:
        main()
    finally:
        atexit._run_exitfuncs()
