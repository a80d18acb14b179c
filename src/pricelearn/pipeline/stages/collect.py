"""Stack the runs of several policies on one market into one file."""

from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.core.storage import checksum
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.cache.records import digest, seed_files
from pricelearn.pipeline.stages.stage import Job
from pricelearn.simulation.runs import Collection, Stored, read_seeds


def find_inputs(job: Job) -> list[Path]:
    return [path for p in job["policies"] for path in seed_files(p["folder"], job["seeds"])]


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    stored, titles, too_large = {}, {}, {}
    for policy in job["policies"]:
        name, runs = policy["name"], _checked_runs(policy, job["seeds"])
        header, _ = runs[0]
        if "too_large" in header:
            too_large[name] = policy["title"]
        else:
            stored[name], titles[name] = runs, policy["title"]
    if not stored:
        cause = f": {header['too_large']}" if too_large else ""
        raise InputError(f"none of the chosen policies can run on {job['title']}{cause}")
    Collection.gather(
        stored,
        **{key: job[key] for key in ("name", "title", "unit", "group")},
        policies=titles,
        too_large=too_large,
        exponent=Schedule(**job["schedule"]).exponent(header["n_features"]),
        settings=job,
        sources=[checksum(path) for path in inputs],
    ).save(outputs[0])


def _checked_runs(policy: Job, seeds: int) -> list[Stored]:
    runs = read_seeds(seed_files(policy["folder"], seeds), "run")
    header, _ = runs[0]
    if digest({k: v for k, v in header["settings"].items() if k != "seed"}) != policy["runs"]:
        raise InputError(
            f"the runs in {policy['folder']} were made with other settings or code than the "
            "config asks for. Delete the folder and run again."
        )
    return runs
