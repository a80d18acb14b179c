"""Write the stand-in for the auto-loan file."""

from pathlib import Path

from pricelearn.core.storage import atomic
from pricelearn.paper.loans.stand_in import make_stand_in
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    with atomic(outputs[0]) as scratch:
        make_stand_in(job["rows"], job["seed"]).to_csv(scratch, index=False)
