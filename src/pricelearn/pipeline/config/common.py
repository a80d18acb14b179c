"""The keys that every study uses: sizes, policies, markets and the look of figures."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pricelearn.core.settings import Settings
from pricelearn.core.sizes import MOST_ROWS, MOST_SEEDS
from pricelearn.drawing.chart import FULL_WIDTH
from pricelearn.paper.calibration.settings import CalibrationSettings

# Names become parts of paths.
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$")]
Names = Annotated[list[Name], Field(min_length=1)]
Seeds = Annotated[int, Field(ge=1, le=MOST_SEEDS)]
Files = Annotated[
    list[Annotated[str, Field(min_length=1)]],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
]

Horizon = Annotated[int, Field(ge=10, le=MOST_ROWS)]
# A config file can only add to a mapping, so null is how it empties one.
Keywords = Annotated[
    dict[str, object], BeforeValidator(lambda value: {} if value is None else value)
]


class PolicyEntry(Settings):
    use: str | None = None
    title: str | None = None
    settings: Keywords = Field(default_factory=dict)
    files: Files = Field(default_factory=list)
    tuned: bool = False


class MarketEntry(Settings):
    use: str | None = None
    title: str | None = None
    unit: str = ""
    group: str = ""
    settings: Keywords = Field(default_factory=dict)
    files: Files = Field(default_factory=list)
    max_horizon: Horizon | None = None
    offers: Literal["loans", "control", "shuffled", "apples", "tuna"] | None = None
    calibration: CalibrationSettings | None = None
    algorithm1: Keywords = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.offers is None) != (self.calibration is None):
            raise ValueError("offers and calibration go together")
        if self.offers and (self.use or self.settings or self.files):
            raise ValueError("a market calibrated on offers takes no use, settings or files")
        return self


class PolicyLook(Settings):
    label: str = ""
    colour: str = ""
    marker: str = ""

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, look: object) -> object:
        """Merged configs can hold both, and the one that was added last counts."""
        if not isinstance(look, dict):
            return look
        return {"colour" if key == "color" else key: value for key, value in look.items()}


class Figures(Settings):
    width: float = Field(FULL_WIDTH, ge=2.5, le=30)
    policies: dict[Name, PolicyLook] = Field(default_factory=dict)


class CommonConfig(Settings):
    results: str = Field(min_length=1)
    seeds: Seeds
    horizon: Horizon
    reference_period: int = Field(ge=3)
    algorithm1: dict[str, object]
    policies: dict[Name, PolicyEntry]
    markets: dict[Name, MarketEntry]
    figures: Figures = Field(default_factory=Figures)
    # For the user's own rules. Nothing here reads it.
    user: dict[object, object] = Field(default_factory=dict)
