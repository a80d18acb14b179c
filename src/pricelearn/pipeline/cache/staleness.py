"""Whether a result is what its job would make now, and if not, why."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path

from pricelearn.core.errors import InputError
from pricelearn.core.output_records import read_record
from pricelearn.core.storage import FORMAT_VERSIONS, Job, checksum, read_any_archive
from pricelearn.pipeline.cache import digests
from pricelearn.pipeline.cache.records import digest, is_archive

PUBLISH = "pricelearn.pipeline.steps.publish:publish"
REASONS_SHOWN, LONGEST_VALUE = 12, 60
# For a digest whose meaning is not stored, as in the results of an earlier release.
UNEXPLAINED = {
    "code": "its code or a library changed",
    "files": "a data file changed",
    "content": "its data changed",
    "checksum": "its data changed",
    "checksums": "its data changed",
    "fit": "its calibration changed",
    "runs": "the settings or code of its runs changed",
}


class Judge:
    """It remembers checksums, so use it only while no job runs."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self._checksum = cache(checksum)

    def reasons(self, job: Job, inputs: list[Path], output: Path) -> list[str]:
        """Why `output` is not what `job` makes of `inputs`. There are none if it is current."""
        if not output.exists():
            return ["it is missing"]
        if job["function"] == PUBLISH:
            return ["a published copy is always written afresh"]
        try:
            if is_archive(output):
                return self._of_archive(job, inputs, output)
            return self._of_other_file(job, inputs, output)
        except (InputError, OSError):
            return ["it is damaged, or cannot be read"]

    def _of_archive(self, job: Job, inputs: list[Path], output: Path) -> list[str]:
        _, header, _ = read_any_archive(output, list(FORMAT_VERSIONS), header_only=True)
        stored = header.get("settings") or {}
        # As text, because the order inside a user's setting can matter.
        if digest(stored) != digest(job):
            return self._changes(stored, job) or ["the order of its settings changed"]
        # A collection outlives runs that were deleted, but not runs that were forced anew.
        gathered = zip(inputs, header.get("sources") or [], strict=False)
        if any(run.exists() and self._checksum(run) != then for run, then in gathered):
            return ["some of its runs were made again"]
        return []

    def _of_other_file(self, job: Job, inputs: list[Path], output: Path) -> list[str]:
        record = read_record(output)
        if record.get("output", self._checksum(output)) != self._checksum(output):
            return [f"{output.name} was edited, and a copy will be kept"]
        if record.get("settings") != job:
            return self._changes(record.get("settings") or {}, job)
        if len(record.get("inputs", [])) != len(inputs):
            return ["its list of inputs changed"]
        return [
            f"the file {path} {'changed' if path.exists() else 'is missing'}"
            for path, then in zip(inputs, record["inputs"], strict=True)
            if not path.exists() or self._checksum(path) != then
        ]

    def _changes(self, stored: Job, job: Job) -> list[str]:
        if not stored:
            return ["it has no record of how it was made"]
        if stored.get("function") != job["function"]:
            return ["another function made it, as in an earlier release"]
        return list(dict.fromkeys(self._differences(stored, job, ())))

    @cached_property
    def _meanings(self) -> dict[str, Job]:
        return digests.meanings(self._results)

    def _differences(self, old: object, new: object, keys: tuple[str, ...]) -> Iterator[str]:
        if old == new:
            return
        if isinstance(new, str) and new in self._meanings:
            if isinstance(old, str) and old in self._meanings:
                found = list(self._differences(self._meanings[old], self._meanings[new], ()))
            else:
                found = []
            yield from found or [UNEXPLAINED[keys[-1]]]
        elif isinstance(old, dict) and isinstance(new, dict):
            for key in old | new:
                # A setting that was added as null has changed too.
                yield from self._differences(old.get(key, ...), new.get(key, ...), (*keys, key))
        elif isinstance(old, list) and isinstance(new, list) and self._are_parallel(old, new):
            for before, after in zip(old, new, strict=True):
                yield from self._differences(before, after, keys)
        elif keys[-1].startswith(digests.FILE_KEY):
            yield f"{keys[-1]} changed"
        elif keys[-1].startswith(digests.LIBRARY_KEY):
            yield f"{keys[-1]} changed from {_shown(old)} to {_shown(new)}"
        else:
            yield f"the setting {'.'.join(keys)} changed from {_shown(old)} to {_shown(new)}"

    def _are_parallel(self, old: list[object], new: list[object]) -> bool:
        """Lists of entries or digests are compared item by item, and any other as one value."""
        are_entries = all(isinstance(item, dict) or str(item) in self._meanings for item in new)
        return are_entries and len(old) == len(new)


def explanation(reasons: Mapping[Path, list[str]]) -> str:
    """A line for each reason, with the results that it concerns."""
    concerned = defaultdict(list)
    # The deepest path comes first, since a run's names its market and its policy.
    for output, found in sorted(reasons.items(), key=lambda item: (-len(item[0].parts), item[0])):
        for reason in found:
            concerned[reason].append(output)
    lines = [
        f"{reason}: {first}" + (f" and {len(others):,} more" if others else "")
        for reason, (first, *others) in concerned.items()
    ]
    # An upgrade changes many of the package's files, which must not hide the user's own changes.
    lines.sort(key=lambda line: line.startswith(f"{digests.FILE_KEY}pricelearn/"))
    if len(lines) > REASONS_SHOWN:
        lines[REASONS_SHOWN:] = [f"and {len(lines) - REASONS_SHOWN} more reasons"]
    return "\nOut of date because\n" + "".join(f"  {line}\n" for line in lines)


def _shown(value: object) -> str:
    text = "nothing" if value in (..., "") else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= LONGEST_VALUE else text[:LONGEST_VALUE] + "…"
