"""The wanted columns of a file, still as text, and how they are found by name."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError, warn
from pricelearn.core.settings import suggestion
from pricelearn.tabular.settings import MOST_CELLS

# The header must be among this many first rows.
HEADER_WITHIN = 200
TEXT = pd.StringDtype("pyarrow")
# The units that a column can have: percents, or those of a duration.
PERCENT, SECONDS = "%", {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


@dataclass(eq=False)
class Column:
    """Cells indexed by their row in the file. `typed` marks those stored as real numbers."""

    name: str
    cells: pd.Series
    typed: pd.Series | bool = False
    categorical: bool = False  # as a DataFrame declares it
    unit: str | None = None  # of a duration
    hides_percents: bool = False  # if its file may store 20% as 0.2, in a format that is not read
    zone: str | None = None  # of dates that are stored with one
    padded: pd.Series | None = None  # a workbook's cells as it shows them: 007 for 7
    # Stata's numbers, and their labels. The cells hold whichever says more.
    codes: pd.Series | None = None
    labels: dict[str, str] = field(default_factory=dict)

    def problem(self, row: int, complaint: str) -> InputError:
        cell = self.cells[row]
        shown = cell if len(cell) <= 40 else cell[:40] + "..."
        return InputError(f"column {self.name!r}, row {row}: {shown!r} {complaint}")


class Header(NamedTuple):
    row: int
    cells: list[str]
    places: dict[str, int]  # of the wanted columns
    missing: list[str]
    others: list[int]  # the places of the other columns that are read

    @property
    def all_places(self) -> list[int]:
        return sorted({*self.places.values(), *self.others})

    def within_limit(self, rows: int) -> "Header":
        """The other columns are dropped from a table that would be too large with them."""
        if rows * len(self.places) > MOST_CELLS:
            raise InputError(f"its columns hold more than the limit of {MOST_CELLS:,} cells")
        if rows * len(self.all_places) <= MOST_CELLS:
            return self
        warn(
            f"{len(self.others):,} unnamed column(s) were neither read nor checked, since they "
            f"take the table past the limit of {MOST_CELLS:,} cells"
        )
        return self._replace(others=[])


@dataclass
class Table:
    header: Header
    by_place: dict[int, Column]  # every column that was read, in the file's order
    # The top of every column, read or not, which may show the decimal mark.
    tops: list[tuple[str, ...]] = field(default_factory=list)
    delimiter: str | None = None
    encoding: str | None = None
    encoding_is_guessed: bool = False
    # The unused columns in which bytes that are not of that encoding were replaced.
    undecodable: list[str] = field(default_factory=list)
    is_workbook: bool = False

    @property
    def columns(self) -> dict[str, Column]:
        """The wanted ones that the table has."""
        return {key: self.by_place[place] for key, place in self.header.places.items()}

    @property
    def others(self) -> list[Column]:
        return [self.by_place[place] for place in self.header.others]


def plain_name(name: object) -> str:
    text = unicodedata.normalize("NFC", str(name)).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.split()).casefold()


def letters_and_digits(name: object) -> str:
    """The same for "Cost of Funds", R's "Cost.of.Funds" and "cost_of_funds"."""
    return "".join(filter(str.isalnum, plain_name(name)))


@dataclass(frozen=True)
class Wanted:
    """For each key, the names that its column may go by, in order of preference."""

    names: Mapping[str, Sequence[str]]
    optional: frozenset[str] = frozenset()
    everything: bool = False  # whether every other column that has a name is read too
    spelling: Callable[[object], str] = plain_name  # names match if this makes them equal

    @classmethod
    def of(cls, names: Iterable[str], everything: bool = False) -> Self:
        return cls({name: [name] for name in names}, everything=everything)

    @property
    def needs_nothing(self) -> bool:
        return set(self.names) <= self.optional

    def find(self, rows: Iterable[Sequence[object]]) -> Header:
        """The first row that lacks the fewest columns. Rows count from 1."""
        headers = [self._match(number, row) for number, row in enumerate(rows, 1)]
        headers = [header for header in headers if header.all_places or header.missing]
        return min(headers, key=shortfall, default=self._match(0, []))

    def check(self, header: Header) -> None:
        cells = [" ".join(cell.split())[:40] for cell in header.cells if cell.strip()]
        if not cells:
            raise InputError("the file is empty")
        if header.missing:
            names = self.names[header.missing[0]]
            found = ", ".join(map(repr, cells[:30])) + (", ..." if len(cells) > 30 else "")
            raise InputError(
                f"no column {' or '.join(map(repr, names))}{suggestion(names[0], cells)}; "
                f"row {header.row} has {found}"
            )
        for place in header.places.values():
            name = header.cells[place]
            twins = [cell for cell in header.cells if self.spelling(cell) == self.spelling(name)]
            spelt_out = any(name in names for names in self.names.values())
            if len(twins) > 1 and (twins.count(name) > 1 or not spelt_out):
                raise InputError(f"column {name.strip()!r} appears twice in row {header.row}")

    def _match(self, number: int, row: Sequence[object]) -> Header:
        cells = [cell_text(cell) for cell in row]
        plain = list(map(self.spelling, cells))
        places = {}
        for key, names in self.names.items():
            for name in names:
                if self.spelling(name) in plain:
                    exact = name in cells
                    places[key] = cells.index(name) if exact else plain.index(self.spelling(name))
                    break
        missing = [key for key in self.names if key not in places and key not in self.optional]
        named = {place for place, name in enumerate(plain) if name and self.everything}
        return Header(number, cells, places, missing, sorted(named - set(places.values())))


def shortfall(header: Header) -> tuple[int, int]:
    """Where no row has every column, the fullest one is the likeliest header."""
    filled = sum(bool(cell.strip()) for cell in header.cells)
    return len(header.missing), -filled if header.missing else -len(header.places)


def is_real(cell: object) -> bool:
    return isinstance(cell, float | np.floating | Decimal)


def cell_text(cell: object) -> str:
    """A whole number keeps every digit, since it may be an ID."""
    if isinstance(cell, float | np.floating) and abs(float(cell)) < 1e20 and cell % 1 == 0:
        return str(int(cell))
    return str(cell)
