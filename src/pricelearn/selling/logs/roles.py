"""What the user says about a log's columns, and about the prices that they allow.

The command's flags and the config's keys are made from these fields.
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from pricelearn.core.settings import Settings
from pricelearn.tabular.settings import Reading

Positive = Annotated[float, Field(gt=0)]


class Roles(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    price: str = Field(description="the price that was quoted")
    accepted: str | None = Field(None, description="whether it sold")
    features: tuple[str, ...] = Field((), description="what describes the customer")
    cost: float | str | None = Field(None, description="what a sale costs")
    reference_price: str | None = Field(
        None, description="a list price or an estimate, against which prices are judged"
    )
    customer_id: str | None = Field(
        None, description="the customer or tender, if it has several rows"
    )
    date: str | None = Field(None, description="when it was quoted; the advice is then for now")
    units: str | None = Field(None, description="the quantity sold; the price is then per unit")
    offers: str | None = Field(
        None, description="how many offers a row counts; the outcome is then the number of sales"
    )
    propensity: str | None = Field(None, description="the chance with which the price was drawn")
    discount: Literal["percent", "share", "amount"] | None = Field(
        None, description="the price column holds discounts of this kind"
    )
    randomised: bool = Field(False, description="similar customers were given prices at random")

    @field_validator("features", mode="before")
    @classmethod
    def _as_names(cls, names: object) -> object:
        if names is None or isinstance(names, str):
            return () if names is None else (names,)
        return names.tolist() if hasattr(names, "tolist") else names

    @field_validator("cost", mode="before")
    @classmethod
    def _is_a_cost(cls, cost: object) -> object:
        return _number_or_column(cost, "cost")

    @model_validator(mode="after")
    def _are_complete(self) -> Self:
        if self.accepted is None and (self.units is None or self.offers):
            raise ValueError("`accepted` must name the column that tells what sold")
        if self.discount == "amount" and self.reference_price is None:
            raise ValueError("discounts in money need a `reference_price` to be taken from")
        return self

    @property
    def named_columns(self) -> list[str]:
        """Every name of a column among the roles."""
        named = [getattr(self, role) for role in Roles.model_fields if role != "discount"]
        return [name for name in [*named, *self.features] if isinstance(name, str)]

    @property
    def is_randomised(self) -> bool:
        return self.randomised or self.propensity is not None

    @property
    def goal(self) -> str:
        return "revenue" if self.cost is None else "margin"


class LimitSettings(Settings):
    price_floor: float | str | None = Field(None, description="the lowest price allowed")
    price_cap: float | str | None = Field(None, description="the highest price allowed")
    price_ladder: tuple[Positive, ...] | None = Field(
        None, min_length=1, description="the only prices allowed"
    )

    @field_validator("price_floor", mode="before")
    @classmethod
    def _is_a_floor(cls, floor: object) -> object:
        return _number_or_column(number_or_name(floor), "price_floor")

    @field_validator("price_cap", mode="before")
    @classmethod
    def _is_a_cap(cls, cap: object) -> object:
        if (cap := _number_or_column(number_or_name(cap), "price_cap")) == 0:
            raise ValueError("price_cap must be above zero")
        return cap

    @property
    def columns(self) -> list[str]:
        return [limit for limit in (self.price_floor, self.price_cap) if isinstance(limit, str)]


def roles_and_limits(given: Mapping[str, object], where: str) -> tuple[Roles, LimitSettings]:
    roles = Roles.checked({name: given[name] for name in Roles.model_fields}, where)
    limits = {name: given[name] for name in LimitSettings.model_fields}
    return roles, LimitSettings.checked(limits, where)


def with_flags(message: str) -> str:
    """A message names a setting as `date_order`, and a user of the command types --date-order."""
    settings = {*Roles.model_fields, *LimitSettings.model_fields, *Reading.model_fields}

    def as_flag(found: re.Match[str]) -> str:
        return f"--{found[1].replace('_', '-')}" if found[1] in settings else found[0]

    return re.sub(r"(?:the setting )?`(\w+)`", as_flag, message)


def number_or_name(value: object) -> object:
    """Text that spells a number is that number, and not the name of a column."""
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _number_or_column(value: object, name: str) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real | Decimal) and float(value) >= 0:
        return float(value)
    raise ValueError(f"{name} must be the name of a column, or one number that is not negative")
