"""The settings of the one calibrator. The defaults suit a user's own log."""

from typing import Annotated, Literal

from pydantic import Field

from pricelearn.core.settings import Settings
from pricelearn.core.sizes import MOST_PARTS

Positive = Annotated[float, Field(gt=0)]


class CalibrationSettings(Settings):
    price_scale: Literal["linear", "log", "log10"] = "linear"
    price_unit: Positive = 1.0
    centre: bool = True
    trim: float = Field(0.0, ge=0, lt=0.25)
    clusters: int = Field(1, ge=1, le=MOST_PARTS)
    intercept: bool = True
    terms: Literal["linear", "squares", "both"] = "both"
    noise_half_width: Literal["fit"] | Positive = "fit"
    noise_power: int = Field(4, ge=1, le=10)
    price_max: Literal["fit"] | Positive = "fit"
    probability_floor: float = Field(1e-4, gt=0, lt=0.1)
    ridge: float = Field(0.01, gt=0)
    folds: int = Field(5, ge=2, le=MOST_PARTS)
    seed: int = Field(0, ge=0, lt=2**32)


class Offers(Settings):
    """Where a calibration's offers come from."""

    name: str  # in messages
    # The import path of a function that gives the features, `price` and `accepted`.
    reader: str
    arguments: dict[str, object]
    # A digest of the data.
    content: str | None = None
    # Whether that digest is of the reader's result, which can then be checked against it.
    is_of_table: bool = False
    # "control" draws new outcomes from the model that is fitted to the recorded ones.
    outcomes: Literal["recorded", "shuffled", "control"] = "recorded"

    @property
    def modules(self) -> list[str]:
        """The code that a fit depends on. A table's digest stands for its reader."""
        return [] if self.is_of_table else [self.reader.partition(":")[0]]
