"""The shape of config/config.yaml. Unknown keys and impossible values are errors."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pricelearn.calibration.settings import CalibrationSettings
from pricelearn.settings import Settings

# Names become parts of paths.
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]
Names = Annotated[list[Name], Field(min_length=1)]
Seeds = Annotated[int, Field(ge=1)]
Share = Annotated[float, Field(gt=0, lt=1)]


class PolicyEntry(Settings):
    use: str | None = None
    title: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)


class MarketEntry(Settings):
    use: str | None = None
    title: str | None = None
    unit: str = ""
    settings: dict[str, Any] = Field(default_factory=dict)
    offers: Literal["loans", "apples"] | None = None
    calibration: CalibrationSettings | None = None
    algorithm1: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.offers is None) != (self.calibration is None):
            raise ValueError("offers and calibration go together")
        if self.offers and (self.use or self.settings):
            raise ValueError("a market calibrated on offers takes neither use nor settings")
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


class Ablation(Settings):
    seeds: Seeds
    markets: Names
    without: Names


class Config(Settings):
    results: str = Field(min_length=1)
    seeds: Seeds
    horizon: int = Field(ge=10)
    reference_period: int = Field(ge=3)
    loans: str | None = Field(min_length=1)
    monthly_discount: float = Field(ge=0, lt=0.1)
    stand_in: StandIn
    algorithm1: dict[str, Any]
    policies: dict[Name, PolicyEntry]
    markets: dict[Name, MarketEntry]
    rates: Rates
    claims: Claims
    tournament: Tournament
    ablation: Ablation

    @model_validator(mode="after")
    def _reference_precedes_horizon(self) -> Self:
        if self.reference_period >= self.horizon:
            raise ValueError("reference_period must be below horizon")
        return self
