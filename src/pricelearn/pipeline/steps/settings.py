"""What the jobs that simulate and collect are told."""

from dataclasses import dataclass, field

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
    # For a market from parts, the modules of the user's functions.
    parts: list[str] = field(default_factory=list)
    # The config's `algorithm1`, for a user's policy that may turn out to be a variant of it.
    algorithm1: dict[str, object] = field(default_factory=dict)
    tuned: bool = False

    @property
    def modules(self) -> list[str]:
        return [self.use.partition(":")[0], *self.parts]

    @property
    def is_built_in(self) -> bool:
        return self.use.startswith("pricelearn.") and not self.parts


@dataclass(frozen=True)
class Entrant:
    name: str
    title: str
    folder: str
    # A digest of its runs' job, less the seed.
    runs: str


@dataclass(frozen=True)
class Labels:
    """The fields of a `Collection` that the config gives it."""

    name: str
    title: str
    unit: str
    group: str
    offers: str
    first_seed: int
    reference: str | None
    reference_period: int
    confidence: float


@dataclass(frozen=True)
class Comparison:
    """Several policies' runs on one market."""

    labels: Labels
    schedule: Schedule
    seeds: int
    policies: list[Entrant]
    # In a sweep, the values of the settings that vary.
    values: dict[str, object] = field(default_factory=dict)
