"""A user's own experiments."""

from pricelearn.core.errors import InputError, naming
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.planning.plan import Plan
from pricelearn.pipeline.planning.runs import PlannedCollection


def add_experiments(plan: Plan) -> list[str]:
    """Returns their names. They come last, so that they find the runs of every other study."""
    experiments = {name: entry for name, entry in plan.config.experiments.items() if entry}
    for name, experiment in experiments.items():
        with naming(f"experiments.{name}"):
            add_experiment(plan, f"experiments/{name}", experiment)
    return list(experiments)


def add_experiment(plan: Plan, name: str, experiment: ExperimentEntry) -> list[PlannedCollection]:
    """A study may leave out a policy that cannot run on a market, and a user must be told."""
    points = plan.add(name, experiment)
    for point in points:
        if absent := [policy for policy in experiment.policies if policy not in point.entrants]:
            raise InputError(f"policies: {experiment.market} cannot tell {absent[0]} what it needs")
    return points
