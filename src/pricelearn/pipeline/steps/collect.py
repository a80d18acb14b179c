"""Stack the runs of several policies on one market into one file."""

from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.core.storage import Job, checksum
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.steps.settings import Comparison, Entrant
from pricelearn.simulation.runs import Collection, Stored, read_seeds, seed_files


def collect_runs(collection: Path, comparison: Comparison, job: Job) -> None:
    stored, titles, too_large = {}, {}, {}
    sources: list[str] = []
    for policy in comparison.policies:
        files = seed_files(policy.folder, comparison.seeds)
        runs = _checked_runs(policy, files)
        sources += map(checksum, files)
        header, _ = runs[0]
        if "too_large" in header:
            too_large[policy.name] = policy.title
        else:
            stored[policy.name], titles[policy.name] = runs, policy.title
    if not stored:
        cause = f": {header['too_large']}" if too_large else ""
        raise InputError(f"none of the chosen policies can run on {comparison.title}{cause}")
    Collection.gather(
        stored,
        name=comparison.name,
        title=comparison.title,
        unit=comparison.unit,
        group=comparison.group,
        offers=comparison.offers,
        policies=titles,
        too_large=too_large,
        exponent=comparison.schedule.exponent(header["n_features"]),
        settings=job,
        sources=sources,
    ).save(collection)


def _checked_runs(policy: Entrant, files: list[Path]) -> list[Stored]:
    runs = read_seeds(files, "run")
    header, _ = runs[0]
    if digest({k: v for k, v in header["settings"].items() if k != "seed"}) != policy.runs:
        raise InputError(
            f"the runs in {policy.folder} were made with other settings or code than the "
            "config asks for. Delete the folder and run again."
        )
    return runs
