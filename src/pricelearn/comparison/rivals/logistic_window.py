"""The logistic rival, made to follow drift: it learns only from its latest outcomes."""

from pydantic import Field

from pricelearn.comparison.rivals.logistic import LogisticPolicy, LogisticSettings
from pricelearn.core.sizes import MOST_PARTS


class WindowSettings(LogisticSettings):
    window: int = Field(500, ge=50)
    jitter: float = Field(0.08, ge=0)
    wide: float = Field(0.0, ge=0)
    knots: int = Field(3, ge=0, le=MOST_PARTS)


class WindowPolicy(LogisticPolicy):
    """Once the window is full, its exploration stops shrinking and its refits come evenly."""

    name = "logistic-window"
    settings: WindowSettings

    def _remembered_rows(self) -> int:
        return min(self._fitted_rows, int(self.settings.window))
