"""Stack the runs of several policies on one market into one file."""

from dataclasses import replace
from pathlib import Path

from pricelearn.cli.stage import Job, run_stage
from pricelearn.policies.schedule import Schedule
from pricelearn.runs import Collection


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    files = {
        policy: [Path(folder, f"seed{seed}.npz") for seed in range(job["seeds"])]
        for policy, folder in job["folders"].items()
    }
    description = {key: job[key] for key in ("name", "title", "unit", "policies")}
    runs = Collection.gather(files, exponent=1.0, **description)
    schedule = Schedule(**{k: v for k, v in job["schedule"].items() if k in Schedule.model_fields})
    replace(runs, exponent=schedule.exponent(runs.n_features)).save(outputs[0])


if __name__ == "__main__":
    run_stage(main)
