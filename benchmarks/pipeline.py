"""Dry runs that plan many seeds."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import command_costs
from pricelearn.cli import init

DRY_RUN = [sys.executable, "-m", "snakemake", "--cores", "2", "--dry-run", "--quiet"]


def runs():
    for run, profile in {"locally": [], "for SLURM": ["--profile", "profiles/slurm"]}.items():
        with TemporaryDirectory() as folder:
            init(Path(folder))
            costs = command_costs([*DRY_RUN, *profile, "--config", "seeds=1000"], folder)
        yield {"planning 1,000 seeds": run, **costs}
