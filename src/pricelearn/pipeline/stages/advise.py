"""Write the page of advice on one log, and its table of prices."""

from pathlib import Path

from pricelearn.advice.findings import find
from pricelearn.advice.page.write import write_advice
from pricelearn.core.errors import warn
from pricelearn.pipeline.stages.stage import Job


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    found = find(**job["arguments"])
    write_advice(found, job["title"], job["currency"], *outputs)
    if found.warnings:
        warn(f"the advice on {job['title']} has {len(found.warnings)} warning(s): see {outputs[0]}")
