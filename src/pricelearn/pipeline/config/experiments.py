"""The keys of an experiment: policies on a market, under some seeds, with settings that vary."""

import math
import re
from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import AfterValidator, Field, JsonValue, field_validator, model_validator

from pricelearn.core.settings import Settings
from pricelearn.core.sizes import MOST_PARTS
from pricelearn.pipeline.config.common import Horizon, Name, Seeds

VARIED_KEY = re.compile(r"horizon|(market|algorithm1)\.\w+|policies\.[\w-]+\.\w+")


def _distinct(values: Sequence[object]) -> Sequence[object]:
    for place, value in enumerate(values):
        if value in values[:place]:
            raise ValueError(f"{value!r} is listed twice")
    return values


Values = Annotated[
    list[JsonValue], Field(min_length=1, max_length=MOST_PARTS), AfterValidator(_distinct)
]


class ExperimentEntry(Settings):
    market: str
    policies: Annotated[list[str], Field(min_length=1), AfterValidator(_distinct)]
    title: str | None = None
    # These two default to the config's.
    seeds: Seeds | None = None
    horizon: Horizon | None = None
    first_seed: int = Field(0, ge=0)
    reference: str | None = None
    vary: dict[str, Values] = Field(default_factory=dict)

    @field_validator("vary")
    @classmethod
    def _can_vary(cls, vary: dict[str, list[object]]) -> dict[str, list[object]]:
        if len(vary) > 2:
            raise ValueError("at most two keys can vary")
        if (count := math.prod(map(len, vary.values()))) > MOST_PARTS:
            raise ValueError(f"its grid has {count:,} points, and the limit is {MOST_PARTS:,}")
        for key in vary:
            if not VARIED_KEY.fullmatch(key):
                raise ValueError(
                    f"{key!r} cannot vary: a key is market.X, policies.NAME.X, algorithm1.X or "
                    "horizon"
                )
        return vary

    @model_validator(mode="after")
    def _names_its_own_policies(self) -> Self:
        varied = {f"vary.{k}": k.split(".")[1] for k in self.vary if k.startswith("policies.")}
        for key, policy in ({"reference": self.reference} | varied).items():
            if policy is not None and policy not in self.policies:
                raise ValueError(f"{key}: {policy!r} is not among this experiment's policies")
        if self.horizon and "horizon" in self.vary:
            raise ValueError("horizon is both set and varied")
        return self


class ExperimentsConfig(Settings):
    # Null drops one.
    experiments: dict[Name, ExperimentEntry | None] = Field(default_factory=dict)
