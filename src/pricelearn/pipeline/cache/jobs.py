"""A job is a call of one function. Its description holds all that the result depends on."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

from pydantic import BaseModel

from pricelearn.core.storage import Job, checksum
from pricelearn.pipeline.cache.digests import FILE_KEY, standing_for
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.cache.sources import fingerprint
from pricelearn.pipeline.cache.watch import watch

RUNNER = "pricelearn.pipeline.workers.runner"


def describe(function: str, /, *modules: str, **settings: object) -> Job:
    """A result is out of date once this changes.

    The code that counts is what the function's module imports, and likewise for `modules` and for
    the `modules` of any setting, such as a policy.
    """
    code = [RUNNER, function.partition(":")[0], *modules]

    def plain(value: object) -> object:
        code.extend(getattr(value, "modules", []))
        if isinstance(value, BaseModel):
            return value.model_dump()
        assert is_dataclass(value), value
        return {field.name: getattr(value, field.name) for field in fields(value)}

    told = json.loads(json.dumps(dict(sorted(settings.items())), default=plain))
    return {**told, "function": function, "code": fingerprint(*code)}


def job_digest(job: Job) -> str:
    """By which a later job names this one."""
    return standing_for(digest(job), job)


def file_digest(path: Path) -> str:
    """A user's file counts by its content.

    As an input, Snakemake would miss its replacement by an older file, and would read braces in
    its name as wildcards.
    """
    watch(path)
    content = checksum(path)
    return standing_for(content, {f"{FILE_KEY}{path}": content[:12]})


def files_digest(paths: tuple[Path, ...]) -> str:
    contents = {path: file_digest(path) for path in paths}
    listing = "".join(f"{path}{content}" for path, content in contents.items())
    meaning = {f"{FILE_KEY}{path}": content[:12] for path, content in contents.items()}
    return standing_for(hashlib.sha256(listing.encode()).hexdigest(), meaning)
