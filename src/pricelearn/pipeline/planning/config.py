"""The shape of config/config.yaml. Unknown keys and impossible values are errors."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pricelearn.core.settings import Settings
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.pipeline.planning.standard import with_standard_entries
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.tabular.settings import Reading

# Names become parts of paths.
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]
Names = Annotated[list[Name], Field(min_length=1)]
Seeds = Annotated[int, Field(ge=1)]
Grid = Annotated[list[Annotated[int, Field(ge=2)]], Field(min_length=2), AfterValidator(sorted)]
Smoothness = Annotated[list[Annotated[int, Field(ge=2, le=6, multiple_of=2)]], Field(min_length=1)]
Files = Annotated[
    list[Annotated[str, Field(min_length=1)]],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
]
Share = Annotated[float, Field(gt=0, lt=1)]


class PolicyEntry(Settings):
    use: str | None = None
    title: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)
    files: Files = Field(default_factory=list)
    tuned: bool = False


class LogEntry(Roles, LimitSettings):
    path: str
    customers: str | None = None
    title: str | None = None
    currency: str = "the log's currency"
    policies: list[Name] = Field(["adaptive", "tdnn", "dnn", "linear", "rmlp2"])
    reading: Reading = Field(default_factory=Reading)
    customers_reading: Reading = Field(default_factory=Reading)
    calibration: CalibrationSettings = Field(default_factory=CalibrationSettings)
    algorithm1: dict[str, Any] = Field(default_factory=dict)

    @property
    def is_simulated(self) -> bool:
        """Else it gets only advice: a simulated market has features, and single offers in money."""
        other_shape = self.units or self.offers or self.discount or self.reference_price
        return bool(self.policies and self.features and not other_shape)

    @model_validator(mode="after")
    def _prices_stay_in_currency(self) -> Self:
        if self.calibration.price_scale != "linear" or self.calibration.price_unit != 1:
            raise ValueError(
                "a log keeps its currency, so price_scale and price_unit cannot change"
            )
        return self


class MarketEntry(Settings):
    use: str | None = None
    title: str | None = None
    unit: str = ""
    group: str = ""
    settings: dict[str, Any] = Field(default_factory=dict)
    files: Files = Field(default_factory=list)
    max_horizon: int | None = Field(None, ge=10)
    offers: Literal["loans", "control", "shuffled", "apples", "tuna"] | None = None
    calibration: CalibrationSettings | None = None
    algorithm1: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.offers is None) != (self.calibration is None):
            raise ValueError("offers and calibration go together")
        if self.offers and (self.use or self.settings or self.files):
            raise ValueError("a market calibrated on offers takes no use, settings or files")
        return self


class StandIn(Settings):
    rows: int = Field(ge=1000)
    seed: int = Field(ge=0)


class Rates(Settings):
    features: list[Annotated[int, Field(ge=1)]] = Field(min_length=1)
    smoothness: list[Annotated[int, Field(ge=2)]] = Field(min_length=1)


class Claims(Settings):
    confidence: Share
    much_smaller: Share
    slope_tolerance: Share
    stalled: Share
    noise_tolerance: Share


class Tournament(Settings):
    seeds: Seeds
    policies: Literal["all"] | Names
    markets: Literal["all"] | Names
    # The policies that `all` does not include.
    left_out: list[Name] = Field(default_factory=list)


class Ablation(Settings):
    seeds: Seeds
    markets: Names
    without: Names
    max_horizon: int | None = Field(None, ge=10)


class Variant(Settings):
    title: str
    config: dict[str, Any]
    featured: bool = False


class Sensitivity(Settings):
    seeds: Seeds
    # Market -> name -> variant; null drops one.
    variants: dict[Name, dict[Name, Variant | None] | None]
    # Variants of the loans whose outcomes are drawn from the fitted model.
    controls: dict[Name, Variant | None] = Field(default_factory=dict)


class LoansStudy(Settings):
    seeds: Seeds = 20


class Study(Settings):
    features: list[Annotated[int, Field(ge=1, le=12)]] = Field(min_length=1)


class MeanErrorStudy(Study):
    sizes: Grid
    points: int = Field(ge=2)


class BiasStudy(Study):
    scales: Grid
    points: int = Field(ge=1024)

    @model_validator(mode="after")
    def _scales_fit(self) -> Self:
        if 4 * max(self.scales) > self.points:
            raise ValueError("points must be at least four times the largest of scales")
        return self


class NoiseErrorStudy(Study):
    smoothness: Smoothness
    sizes: Grid


class RegretStudy(Study):
    smoothness: Smoothness
    episodes: int = Field(ge=2, le=20)
    customers: int = Field(ge=10)


class Theory(Settings):
    seeds: Seeds
    tolerance: dict[Literal["mean_error", "bias", "noise_error", "regret"], Share]
    mean_error: MeanErrorStudy
    bias: BiasStudy
    noise_error: NoiseErrorStudy
    regret: RegretStudy


class PolicyLook(Settings):
    label: str = ""
    colour: str = ""
    marker: str = ""

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, look: Any) -> Any:
        """Merged configs can hold both, and the one that was added last counts."""
        if not isinstance(look, dict):
            return look
        return {"colour" if key == "color" else key: value for key, value in look.items()}


class Figures(Settings):
    # In inches. The default is a journal's full text width.
    width: float = Field(7.2, ge=2.5, le=30)
    policies: dict[Name, PolicyLook] = Field(default_factory=dict)


class Config(Settings):
    results: str = Field(min_length=1)
    seeds: Seeds
    horizon: int = Field(ge=10)
    reference_period: int = Field(ge=3)
    loans: str | None = Field(min_length=1)
    loans_reading: Reading
    logs: dict[Name, LogEntry]
    monthly_discount: float = Field(ge=0, lt=0.1)
    stand_in: StandIn
    algorithm1: dict[str, Any]
    policies: dict[Name, PolicyEntry]
    markets: dict[Name, MarketEntry]
    rates: Rates
    claims: Claims
    tournament: Tournament
    ablation: Ablation
    sensitivity: Sensitivity
    theory: Theory
    loans_study: LoansStudy = Field(default_factory=LoansStudy)
    figures: Figures = Field(default_factory=Figures)
    # For the user's own rules. Nothing here reads it.
    user: dict[Any, Any] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _with_standard_entries(cls, config: Any) -> Any:
        return with_standard_entries(config) if isinstance(config, dict) else config

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.reference_period >= self.horizon:
            raise ValueError("reference_period must be below horizon")
        if taken := sorted(self.logs.keys() & self.markets.keys()):
            raise ValueError(f"logs.{taken[0]}: a market already has this name")
        for entries in (self.policies, self.markets | self.logs):
            titles = [entry.title or name for name, entry in entries.items()]
            if shared := [title for title in titles if titles.count(title) > 1]:
                raise ValueError(f"two entries have the title {shared[0]!r}")
        return self

    @property
    def simulated_logs(self) -> dict[str, LogEntry]:
        return {name: log for name, log in self.logs.items() if log.is_simulated}

    @classmethod
    def _describe(cls, problem: Mapping[str, Any]) -> str:
        value, message = problem["input"], super()._describe(problem)
        if problem["type"] == "extra_forbidden":
            return message
        if isinstance(value, bool):
            words = "Yes, On or True" if value else "No, Off or False"
            return f"{message}: YAML reads an unquoted {words} so; for the word, put it in quotes"
        if isinstance(value, date) or (value is None and problem["type"] == "string_type"):
            return f"{message}: if that was meant as text, put it in quotes"
        return message
