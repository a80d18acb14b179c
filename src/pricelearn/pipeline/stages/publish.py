"""Copy results into the docs, and refresh the verdicts on the README's first screen."""

import re
import shutil
from pathlib import Path

from pricelearn.core.storage import atomic, write_text
from pricelearn.pipeline.stages.stage import Job

VERDICTS = re.compile(r"(?<=<!-- verdicts -->\n).*(?=<!-- /verdicts -->)", re.DOTALL)


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    # Released rules pass one input more than they have outputs.
    for source, copy in zip(inputs, outputs, strict=False):
        with atomic(copy) as scratch:
            shutil.copyfile(source, scratch)
    if job["readme"] and Path("README.md").exists():
        claims = next(path for path in inputs if path.name == "claims.md")
        brief = VERDICTS.findall(claims.read_text(encoding="utf-8"))[0]
        text = Path("README.md").read_text(encoding="utf-8")
        write_text("README.md", VERDICTS.sub(lambda _: brief, text))
