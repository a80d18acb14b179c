"""What a user may have to say about a file, and the sizes beyond which it is refused."""

import codecs
from pathlib import Path
from typing import Literal, Self

from pydantic import ConfigDict, field_validator, model_validator

from pricelearn.core.errors import InputError
from pricelearn.core.settings import Settings

MOST_FILE_BYTES = 2 * 10**9
MOST_UNPACKED_BYTES = 2 * 10**9
MOST_CELLS = 2 * 10**8
MOST_FEATURES = 200
MOST_CATEGORIES = 100
# The settings that are about how a file was saved, and not about what it records.
FILE_SETTINGS = ["decimal", "date_order", "encoding", "sheet"]


class Reading(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    decimal: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    accepted_words: tuple[str, ...] = ()
    rejected_words: tuple[str, ...] = ()
    text_features: tuple[str, ...] = ()

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "ascii")
        except LookupError:
            raise ValueError("not a text encoding that Python knows") from None
        return name and codecs.lookup(name).name

    @model_validator(mode="after")
    def _words_differ(self) -> Self:
        accepted = {word.casefold() for word in self.accepted_words}
        if accepted & {word.casefold() for word in self.rejected_words}:
            raise ValueError("accepted_words and rejected_words share a word")
        return self


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path}: the file is empty")
    if size > MOST_FILE_BYTES:
        raise InputError(f"{path}: {size:,} bytes is over the limit of {MOST_FILE_BYTES:,}")
