"""A user's own experiments."""

import math
from collections import defaultdict

from pricelearn.core.errors import InputError, naming
from pricelearn.core.sizes import MOST_RUNS
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.planning.plan import Plan
from pricelearn.pipeline.planning.runs import PlannedCollection

ORACLES_NEEDS = {
    "oracle-true-form": "a market that tells the form of its mean, as the paper's bowl does",
    "oracle-other-rows": "a market that replays recorded prices",
}


def add_experiments(plan: Plan) -> list[str]:
    """Returns their names. They come last, so that they find the runs of every other study."""
    experiments = {name: entry for name, entry in plan.config.experiments.items() if entry}
    for name, experiment in experiments.items():
        with naming(f"experiments.{name}"):
            add_experiment(plan, f"experiments/{name}", experiment)
    return list(experiments)


def add_experiment(plan: Plan, name: str, experiment: ExperimentEntry) -> list[PlannedCollection]:
    """A study may leave out a policy that cannot run on a market, and a user must be told."""
    seeds, grid = experiment.seeds or plan.config.seeds, map(len, experiment.vary.values())
    if (runs := math.prod([seeds, len(experiment.policies), *grid])) > MOST_RUNS:
        raise InputError(
            f"its seeds, policies and `vary` make {runs:,} runs, and the limit is {MOST_RUNS:,}"
        )
    points = plan.add(name, experiment)
    for point in points:
        if absent := [policy for policy in experiment.policies if policy not in point.entrants]:
            raise InputError(f"policies: {absent[0]} needs {ORACLES_NEEDS[absent[0]]}")
    for key, values in experiment.vary.items():
        if len(values) > 1 and not _changes_a_run(key, points):
            raise InputError(
                f"vary.{key}: it changes none of these runs. A policy may not use it, or may have "
                "a setting of its own that overrules it"
            )
    return points


def _changes_a_run(key: str, points: list[PlannedCollection]) -> bool:
    by_other_keys = defaultdict(set)
    for point in points:
        by_other_keys[repr(point.values | {key: None})].add(tuple(point.run_files))
    return any(len(runs) > 1 for runs in by_other_keys.values())
