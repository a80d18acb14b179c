"""The whole config, made of one section for each part of the project."""

from collections.abc import Mapping
from datetime import date
from typing import Self

from pydantic import model_validator
from pydantic_core import ErrorDetails

from pricelearn.core.errors import InputError
from pricelearn.pipeline.config.common import CommonConfig
from pricelearn.pipeline.config.experiments import ExperimentsConfig
from pricelearn.pipeline.config.logs import LogsConfig
from pricelearn.pipeline.config.overlays import overlaid
from pricelearn.pipeline.config.paper import PaperConfig
from pricelearn.pipeline.config.standard import with_standard_entries
from pricelearn.pipeline.config.tournament import TournamentConfig


class Config(ExperimentsConfig, TournamentConfig, LogsConfig, PaperConfig, CommonConfig):
    @model_validator(mode="before")
    @classmethod
    def _with_standard_entries(cls, config: object) -> object:
        return with_standard_entries(config) if isinstance(config, dict) else config

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.reference_period >= self.horizon:
            raise ValueError("reference_period must be below horizon")
        if taken := sorted(self.logs.keys() & self.markets.keys()):
            raise ValueError(f"logs.{taken[0]}: a market already has this name")
        return self

    def check_titles(self) -> None:
        for entries in (self.policies, self.markets | self.logs):
            titles = [entry.title or name for name, entry in entries.items()]
            if shared := [title for title in titles if titles.count(title) > 1]:
                raise InputError(f"config: two entries have the title {shared[0]!r}")

    def varied(self, *overlays: Mapping[str, object]) -> Self:
        """With each overlay laid over it in turn. Only the parts that they touch are checked."""
        values = dict(self)
        for overlay in overlays:
            values = overlaid(values, overlay)
        return self.checked(values, "config")

    @classmethod
    def _describe(cls, problem: ErrorDetails) -> str:
        value, message = problem["input"], super()._describe(problem)
        if problem["type"] == "extra_forbidden":
            return message
        if isinstance(value, bool):
            words = "Yes, On or True" if value else "No, Off or False"
            return f"{message}: YAML reads an unquoted {words} so; for the word, put it in quotes"
        if isinstance(value, date) or (value is None and problem["type"] == "string_type"):
            return f"{message}: if that was meant as text, put it in quotes"
        return message
