"""The keys of a user's own logs."""

from typing import Self

from pydantic import Field, model_validator

from pricelearn.core.settings import Settings
from pricelearn.paper.calibration.settings import CalibrationSettings
from pricelearn.pipeline.config.common import Name
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.tabular.settings import Reading


class LogEntry(Roles, LimitSettings):
    path: str
    customers: str | None = None
    title: str | None = None
    currency: str = "the log's currency"
    policies: list[Name] = Field(["adaptive", "tdnn", "dnn", "linear", "rmlp2"])
    reading: Reading = Field(default_factory=Reading)
    customers_reading: Reading = Field(default_factory=Reading)
    calibration: CalibrationSettings = Field(default_factory=CalibrationSettings)
    algorithm1: dict[str, object] = Field(default_factory=dict)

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


class LogsConfig(Settings):
    logs: dict[Name, LogEntry]

    @property
    def simulated_logs(self) -> dict[str, LogEntry]:
        return {name: log for name, log in self.logs.items() if log.is_simulated}
