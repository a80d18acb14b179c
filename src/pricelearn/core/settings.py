"""The base of all validated settings."""

import textwrap
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic_core import ErrorDetails

from pricelearn.core.errors import InputError

LONGEST_SHOWN = 300


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def __setattr__(self, name: str, value: object) -> None:
        raise InputError(f"{name} cannot be changed: settings are fixed once they are given")

    @field_validator("*", mode="before")
    @classmethod
    def _booleans_are_not_numbers(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, bool) and cls.model_fields[str(info.field_name)].annotation != bool:  # noqa: E721
            raise ValueError("true or false makes no sense here")
        return value

    @classmethod
    def checked(cls, values: Mapping[str, object], where: str) -> Self:
        """Validate `values`, or raise one line that names each wrong key."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            problems = "; ".join(cls._describe(problem) for problem in error.errors())
            raise InputError(f"{where}: {problems}") from None

    @classmethod
    def _describe(cls, problem: ErrorDetails) -> str:
        key = ".".join(str(part) for part in problem["loc"])
        if problem["type"] == "extra_forbidden":
            return f"unknown key {key!r}{suggestion(key, list(cls.model_fields))}"
        message = problem["msg"].removeprefix("Value error, ")
        if not isinstance(problem["input"], dict):
            message += f" (got {textwrap.shorten(repr(problem['input']), LONGEST_SHOWN)})"
        return f"{key}: {message}" if key else message


def suggestion(word: str, known: list[str]) -> str:
    close = get_close_matches(word, known, n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""
