"""What the jobs that simulate and collect are told."""

from dataclasses import dataclass

from pricelearn.paper.policies.schedule import Schedule


@dataclass(frozen=True)
class Plugin:
    """A policy or a market."""

    use: str  # its import path
    settings: dict[str, object]
    # A digest of the data files that it declares.
    files: str | None = None
    # For a calibrated market, a digest of the job that fits it.
    fit: str | None = None
    oracle: bool = False

    @property
    def modules(self) -> list[str]:
        return [self.use.partition(":")[0]]

    @property
    def is_built_in(self) -> bool:
        return self.use.startswith("pricelearn.")


@dataclass(frozen=True)
class Entrant:
    name: str
    title: str
    folder: str
    # A digest of its runs' job, less the seed.
    runs: str


@dataclass(frozen=True)
class Comparison:
    """Several policies' runs on one market. `Collection` explains the labels."""

    name: str
    title: str
    unit: str
    group: str
    offers: str
    schedule: Schedule
    seeds: int
    policies: list[Entrant]
