"""Repeating a stored run in this process."""

import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from pricelearn.comparison.experiments.frames import too_old
from pricelearn.core.errors import InputError, warn
from pricelearn.core.plugins import resolve
from pricelearn.core.settings import suggestion
from pricelearn.pipeline.steps.settings import Plugin
from pricelearn.pipeline.steps.simulate import fit_digest, measured_run, open_market
from pricelearn.simulation.runs import Collection, Run


def repeat_run(runs: Collection, name: str, seed: int, results: Path) -> Run:
    if not runs.jobs:
        raise too_old(runs)
    if name not in runs.policies:
        raise InputError(f"it has no policy {name!r}{suggestion(name, list(runs.policies))}")
    seeds = runs.seed_numbers
    if seed not in seeds:
        raise InputError(f"its seeds are {seeds[0]} to {seeds[-1]}, and not {seed!r}")
    job, results = runs.jobs[name], results.absolute()
    market, policy = Plugin(**job["market"]), Plugin(**job["policy"])
    with _in_project(results):
        buyers = open_market(market, _calibration(market, results))
        with one_thread(policy.use):
            run, _ = measured_run(buyers, market, policy, job["horizon"], int(seed))
    stored = runs.at(name)[seeds.index(seed)]
    if not np.isclose(run.regret.sum(), stored, rtol=1e-9, atol=1e-9):
        warn(
            f"this run's regret is {run.regret.sum():.8g}, and the stored one is {stored:.8g}: "
            "its code, data, libraries or processor differ, or it draws unseeded random numbers"
        )
    return run


def one_thread(function: str) -> threadpool_limits:
    """As a job that calls this has. More threads would add numbers in another order."""
    # Only the libraries that have been loaded can be limited.
    resolve(function, {}, "function")
    return threadpool_limits(1)


@contextmanager
def _in_project(results: Path) -> Iterator[None]:
    """Jobs find the user's modules and data from the project's folder. A notebook is elsewhere."""
    folders = (folder for folder in results.parents if (folder / "Snakefile").exists())
    project = next(folders, Path.cwd())
    places = [str(project), str(results.parent)]
    sys.path[:0] = places
    try:
        with chdir(project):
            yield
    finally:
        for place in places:
            sys.path.remove(place)


def _calibration(market: Plugin, results: Path) -> Path | None:
    if market.fit is None:
        return None
    for path in sorted(results.glob("calibrations/*.fit.npz")):
        if fit_digest(path) == market.fit:
            return path
    raise InputError(f"the calibration that it ran on is no longer in {results / 'calibrations'}")
