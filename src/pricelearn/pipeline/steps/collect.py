"""Stack the runs of several policies on one market into one file."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.core.storage import Job, checksum
from pricelearn.paper.policies.schedule import Schedule
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.steps.settings import Comparison, Entrant, Labels
from pricelearn.simulation.runs import Collection, Stored, read_seeds, seed_files
from pricelearn.simulation.sweeps import Point, save_sweep


def collect_runs(collection: Path, comparison: Comparison, job: Job) -> None:
    replace(_read(comparison), settings=job, sources=_checksums([comparison])).save(collection)


def collect_sweep(sweep: Path, comparisons: list[Comparison], job: Job) -> None:
    points = [Point.as_run(comparison.values, _read(comparison)) for comparison in comparisons]
    save_sweep(sweep, points, {"settings": job, "sources": _checksums(comparisons)})


def gather(
    runs: Mapping[str, list[Stored]], titles: Mapping[str, str], labels: Labels, schedule: Schedule
) -> Collection:
    """A policy that had too little memory to start is named, and has no numbers."""
    headers = {policy: seeds[0][0] for policy, seeds in runs.items()}
    causes = {policy: own["too_large"] for policy, own in headers.items() if "too_large" in own}
    ran = {policy: seeds for policy, seeds in runs.items() if policy not in causes}
    if not ran:
        cause = "".join(f": {cause}" for cause in list(causes.values())[:1])
        raise InputError(f"none of the chosen policies can run on {labels.title}{cause}")
    return Collection.gather(
        ran,
        policies={policy: titles[policy] for policy in ran},
        too_large={policy: titles[policy] for policy in causes},
        exponent=schedule.exponent(headers[next(iter(ran))]["n_features"]),
        **asdict(labels),
    )


def _read(comparison: Comparison) -> Collection:
    runs = {policy.name: _checked_runs(policy, comparison) for policy in comparison.policies}
    titles = {policy.name: policy.title for policy in comparison.policies}
    return gather(runs, titles, comparison.labels, comparison.schedule)


def _files(policy: Entrant, comparison: Comparison) -> list[Path]:
    return seed_files(policy.folder, comparison.seeds, comparison.labels.first_seed)


def _checksums(comparisons: Iterable[Comparison]) -> list[str]:
    """In the order of the rule's inputs, which name a shared run once."""
    files = (path for each in comparisons for p in each.policies for path in _files(p, each))
    return list(map(checksum, dict.fromkeys(files)))


def _checked_runs(policy: Entrant, comparison: Comparison) -> list[Stored]:
    runs = read_seeds(_files(policy, comparison), "run", comparison.labels.first_seed)
    header, _ = runs[0]
    if digest({k: v for k, v in header["settings"].items() if k != "seed"}) != policy.runs:
        raise InputError(
            f"the runs in {policy.folder} were made with other settings or code than the "
            "config asks for. Delete the folder and run again."
        )
    return runs
