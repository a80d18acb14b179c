"""Carrying out a planned experiment in this process, with no Snakemake and nothing stored."""

from pathlib import Path

from pricelearn.core.errors import during
from pricelearn.pipeline.cache.jobs import describe
from pricelearn.pipeline.planning.fits import WRITE_STAND_IN, PlannedFit
from pricelearn.pipeline.planning.runs import PlannedCollection, PlannedEntrant
from pricelearn.pipeline.repeat import one_thread
from pricelearn.pipeline.steps.collect import gather
from pricelearn.pipeline.steps.simulate import open_market, stored_run
from pricelearn.pipeline.workers import scratch
from pricelearn.pipeline.workers.runner import call
from pricelearn.simulation.runs import Stored
from pricelearn.simulation.sweeps import Point


def run_points(planned: list[PlannedCollection]) -> list[Point]:
    # By the folder that they would have, so that runs which are the same are made once.
    made: dict[str, list[Stored]] = {}
    points = []
    with scratch.temporary() as folder:
        for point in planned:
            for name, entrant in point.entrants.items():
                if entrant.folder not in made:
                    made[entrant.folder] = _run_seeds(name, entrant, point, folder)
            runs = {name: made[entrant.folder] for name, entrant in point.entrants.items()}
            titles = {name: entrant.title for name, entrant in point.entrants.items()}
            gathered = gather(runs, titles, point.labels, point.schedule)
            points.append(Point.as_run(point.values, gathered))
    return points


def _run_seeds(
    name: str, entrant: PlannedEntrant, point: PlannedCollection, folder: Path
) -> list[Stored]:
    runs, first = entrant.runs, point.labels.first_seed
    market, policy = runs.market.plugin, runs.policy.plugin
    fit = _fitted(runs.market.fit, folder) if runs.market.fit else None
    where = "".join(f", {key} = {value}" for key, value in point.values.items())
    stored = []
    with one_thread(policy.use):
        for seed in range(first, first + point.seeds):
            with during(f"policy {name}, seed {seed}{where}"):
                stored.append(
                    stored_run(open_market(market, fit), market, policy, runs.horizon, seed)
                )
    return stored


def _fitted(fit: PlannedFit, folder: Path) -> Path:
    """As the rules `stand_in` and `calibrate` do it."""
    path, loans = folder / f"{fit.digest}.npz", folder / "stand_in.csv"
    if path.exists():
        return path
    with one_thread(fit.function):
        if fit.stand_in:
            call(describe(WRITE_STAND_IN, **dict(fit.stand_in)), {}, {"loans": [loans]})
        job = describe(fit.function, offers=fit.offers, settings=fit.settings)
        call(job, {"stand_in": [loans]} if fit.stand_in else {}, {"fit": [path]})
    return path
