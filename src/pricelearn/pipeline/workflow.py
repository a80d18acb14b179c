"""What the Snakefiles of releases up to commit 906bac0 import. It exists for them alone.

Today's Snakefile imports snakefile.py. The folder released/ turns their rules into today's jobs.
"""

# First, since it clears away stale bytecode.
from pricelearn.pipeline.snakefile import Prepared, prepare, project_file, rst_text, split_name

# isort: split
from pricelearn.pipeline.planning.paper import MARKETS as EXPERIMENTS
from pricelearn.pipeline.released.files import UNNAMED
from pricelearn.pipeline.released.plan import PAPER_FIGURES, ReleasedPlan
from pricelearn.pipeline.released.stages import job_text
from pricelearn.pipeline.snakemake_internals import OUR_COMMAND

__all__ = [
    "EXPERIMENTS",
    "PAPER_FIGURES",
    "job",
    "lift_default_rate_limit",
    "make_plan",
    "project_file",
    "rst_text",
    "split_name",
    "stage",
    "start_run",
    "write_provenance",
]

_prepared: list[Prepared] = []


def make_plan(config: dict[str, object]) -> ReleasedPlan:
    _prepared.append(prepare(config))
    return ReleasedPlan(_prepared[-1].plan)


def job(stage: str, *modules: str, **settings: object) -> str:
    return job_text(stage, modules, settings, _prepared[-1].look)


def stage(name: str, inputs: bool = True) -> str:
    files = f"--input {UNNAMED} {{input:q}} " * inputs + f"--output {UNNAMED} {{output:q}}"
    return f'"$PRICELEARN_PYTHON" {OUR_COMMAND} {{params.job:q}} {files} > {{log:q}} 2>&1'


def start_run(plan: ReleasedPlan) -> None:
    _prepared[-1].start()


write_provenance = start_run


def lift_default_rate_limit(scheduler: object) -> None:
    """`start_run` does this."""
