"""Run one seed of one study of rates."""

from pathlib import Path

import numpy as np

from pricelearn.core.storage import write_archive
from pricelearn.paper.theory import measurements
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    study = getattr(measurements, job["study"])
    grid, series = study(np.random.default_rng(job["seed"]), **job["arguments"])
    arrays = {"grid": grid} | {name: np.array(values) for name, values in series.items()}
    write_archive(outputs[0], "measurement", {"settings": job}, arrays)
