"""The latest commit against the release that the speed goals refer to, each in its own clone."""

import json
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.loans import write
from benchmarks.measure import command_costs

RELEASE = "7d61ce8"
ROOT = Path(__file__).parents[1]
SNAKEMAKE = [".venv/bin/snakemake", "--cores", "2"]
REPEATS = 5
# Each prints its figures as JSON, using its own clone's benchmarks.
CALIBRATION = """
import sys
from benchmarks.loans import read_and_calibrate
from benchmarks.measure import own_peak
print([read_and_calibrate(sys.argv[1])[1], own_peak()])
"""
ADAPTIVE = """
from benchmarks.horizons import seconds
print([seconds("adaptive", 51_000)])
"""


def clone(name, revision):
    """A clone with nothing computed or compiled. Its environment is kept between benchmarks."""
    folder = ROOT / "build" / name
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    commit = subprocess.check_output(["git", "rev-parse", revision], cwd=ROOT, text=True).strip()
    for command in (
        ["git", "fetch", "--quiet", ROOT, "HEAD"],
        ["git", "checkout", "--quiet", "--detach", commit],
        ["git", "clean", "-xdf", "--quiet", "--exclude=.venv"],
        ["make", "--quiet", ".venv/.ready"],
    ):
        subprocess.run(command, cwd=folder, check=True)
    return folder


def clones():
    # Users have bytecode, and the release, which starts Python far more often, would suffer most.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    return clone("release", RELEASE), clone("latest", "HEAD")


def elapsed(command, folders):
    return [command_costs(command, folder)["seconds"] for folder in folders]


def printed(code, folder, *arguments):
    command = [".venv/bin/python", "-c", code, *arguments]
    return json.loads(subprocess.check_output(command, cwd=folder))


def least(rounds):
    """The clones take turns, so that a slow spell of the machine touches both."""
    return [min(values) for values in zip(*rounds, strict=True)]


def row(work, figures, goal):
    before, now = figures
    return {"work": work, RELEASE: before, "now": now, "ratio": now / before, "goal": goal}


def paper():
    folders = clones()
    yield row("the paper from an empty cache, seconds", elapsed(SNAKEMAKE, folders), 0.4)
    idle = least(elapsed(SNAKEMAKE, folders) for _ in range(REPEATS))
    yield row("the paper with nothing to do, seconds", idle, 0.5)
    adaptive = least([printed(ADAPTIVE, folder)[0] for folder in folders] for _ in range(REPEATS))
    yield row("adaptive over 51,000 periods, seconds", adaptive, 0.5)


def calibration():
    folders = clones()
    with TemporaryDirectory() as scratch:
        write(loans := Path(scratch, "loans.csv"), 208_085)
        rounds = [[printed(CALIBRATION, f, loans) for f in folders] for _ in range(REPEATS)]
    for place, unit in enumerate(["seconds", "peak MB"]):
        figures = least([each[place] for each in pair] for pair in rounds)
        yield row(f"the loans' calibration, {unit}", figures, 0.5)


def tests():
    yield row("make test, seconds", elapsed(["make", "test"], clones()), 0.3)
