"""The latest commit's workflow, in a clone of its own, beside what one would do without it."""

import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import command_costs

ROOT = Path(__file__).parents[1]
CLONE = ROOT / "build/latest"
SNAKEMAKE = [str(CLONE / ".venv/bin/snakemake"), "--cores", "2"]
REPEATS = 5
# Every stored run again, one after another, and nothing else.
PLAIN_LOOP = """
from pathlib import Path
import pricelearn as pl
from pricelearn.core.storage import read_archive
for path in Path("results/runs").rglob("*.npz"):
    job = read_archive(path, "run", header_only=True)[0]["settings"]
    market, policy = job["market"], job["policy"]
    fit = {"path": f"results/calibrations/{path.parts[2]}.npz"} if market["fit"] else {}
    market = pl.make_market(market["use"], **market["settings"], **fit)
    problem = {"n_features": market.n_features, "price_max": market.price_max, "seed": 0}
    policy = pl.make_policy(policy["use"], **problem, **policy["settings"])
    pl.simulate(market, policy, job["horizon"], job["seed"])
"""


def fresh_clone():
    """With nothing computed or compiled. Its environment is kept between benchmarks."""
    # Users have bytecode.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not CLONE.exists():
        subprocess.run(["git", "clone", "--quiet", ROOT, CLONE], check=True)
    for command in (
        ["git", "fetch", "--quiet", ROOT, "HEAD"],
        ["git", "checkout", "--quiet", "--detach", "FETCH_HEAD"],
        ["git", "clean", "-xdf", "--quiet", "--exclude=.venv"],
        ["make", "--quiet", ".venv/.ready"],
    ):
        subprocess.run(command, cwd=CLONE, check=True)


def timed(work, command, folder=CLONE, repeats=1):
    seconds = min(command_costs(command, folder)["seconds"] for _ in range(repeats))
    return {"work": work, "seconds": seconds}


def paper():
    fresh_clone()
    yield timed("the paper, from an empty cache", SNAKEMAKE)
    yield timed("its simulations alone, in a plain loop", [".venv/bin/python", "-c", PLAIN_LOOP])
    yield timed("the paper, with nothing to do", SNAKEMAKE, repeats=REPEATS)
    with TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text("rule all:\n    input: []\n")
        yield timed("an empty Snakefile", SNAKEMAKE, folder, REPEATS)
    narrow = [*SNAKEMAKE, "figure1", "--config", "figures={width: 3.4}"]
    yield timed("Figure 1 again, at another width", narrow)


def tests():
    fresh_clone()
    yield timed("make test, with no compiled code", ["make", "test"])
