"""The keys of the tournament and the ablation."""

from typing import Literal

from pydantic import Field

from pricelearn.core.settings import Settings
from pricelearn.pipeline.config.common import Horizon, Name, Names, Seeds


class Tournament(Settings):
    seeds: Seeds
    policies: Literal["all"] | Names
    markets: Literal["all"] | Names
    # The policies that `all` does not include.
    left_out: list[Name] = Field(default_factory=list)
    # The markets on which it includes them all the same.
    complete: list[Name] = Field(default_factory=list)


class Ablation(Settings):
    seeds: Seeds
    markets: Names
    without: Names
    max_horizon: Horizon | None = None


class TournamentConfig(Settings):
    tournament: Tournament
    ablation: Ablation
