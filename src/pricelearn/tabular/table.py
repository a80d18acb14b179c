"""The wanted columns of a file, still as text, and how they are found by name."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.core.settings import suggestion
from pricelearn.tabular.settings import MOST_CELLS

# The header must be among this many first rows.
HEADER_WITHIN = 200
TEXT = pd.StringDtype("pyarrow")
# The units that a column can have: percents, or those of a duration.
PERCENT, SECONDS = "%", {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


@dataclass
class Column:
    """Cells indexed by their row in the file. `typed` marks those stored as real numbers."""

    name: str
    cells: pd.Series
    typed: pd.Series | bool = False
    categorical: bool = False  # as a DataFrame declares it
    unit: str | None = None  # of a duration
    # Stata's numbers, and their labels. The cells hold whichever says more.
    codes: pd.Series | None = None
    labels: dict[str, str] = field(default_factory=dict)

    def problem(self, row: int, complaint: str) -> InputError:
        cell = self.cells[row]
        shown = cell if len(cell) <= 40 else cell[:40] + "..."
        return InputError(f"column {self.name!r}, row {row}: {shown!r} {complaint}")


@dataclass
class Table:
    columns: dict[str, Column]
    # The top of every column, wanted or not, which may show the decimal mark.
    other_columns: list[tuple[str, ...]] = field(default_factory=list)
    delimiter: str | None = None
    encoding: str | None = None
    encoding_is_guessed: bool = False
    is_workbook: bool = False

    @property
    def named(self) -> dict[str, Column]:
        return {role: column for role, column in self.columns.items() if not is_unnamed(role)}

    @property
    def in_file_order(self) -> list[Column]:
        """A column with two roles stands once."""
        columns = self.columns.items()
        return list({r if is_unnamed(r) else column.name: column for r, column in columns}.values())


class Header(NamedTuple):
    row: int
    cells: list[str]
    places: dict[str, int]
    missing: list[str]

    def places_within_limit(self, rows: int) -> dict[str, int]:
        """Unnamed columns are dropped from a table that would be too large with them."""
        named = {role: place for role, place in self.places.items() if not is_unnamed(role)}
        if rows * len(named) > MOST_CELLS:
            raise InputError(f"its columns hold more than the limit of {MOST_CELLS:,} cells")
        return self.places if rows * len(self.places) <= MOST_CELLS else named


def is_unnamed(role: str) -> bool:
    """Whether a column was read only because `Wanted.everything` asked for it."""
    return role.startswith("\t")


def plain_name(name: Any) -> str:
    text = unicodedata.normalize("NFC", str(name)).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(text.split()).casefold()


@dataclass(frozen=True)
class Wanted:
    """For each role, the names that its column may go by, in order of preference."""

    names: Mapping[str, Sequence[str]]
    optional: frozenset[str] = frozenset()
    # Whether every other named column is read too. All then stand in the file's order.
    everything: bool = False

    def find(self, rows: Iterable[Sequence[Any]]) -> Header:
        """The first row that lacks the fewest columns. Rows count from 1."""
        headers = [self._match(number, row) for number, row in enumerate(rows, 1)]
        headers = [header for header in headers if header.places or header.missing]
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
        for role in filter(header.places.__contains__, self.names):
            name = header.cells[header.places[role]]
            twins = [cell for cell in header.cells if plain_name(cell) == plain_name(name)]
            spelt_out = any(name in names for names in self.names.values())
            if len(twins) > 1 and (twins.count(name) > 1 or not spelt_out):
                raise InputError(f"column {name.strip()!r} appears twice in row {header.row}")

    def _match(self, number: int, row: Sequence[Any]) -> Header:
        cells = [cell_text(cell) for cell in row]
        plain = [plain_name(cell) for cell in cells]
        places = {}
        for role, names in self.names.items():
            for name in names:
                if plain_name(name) in plain:
                    exact = name in cells
                    places[role] = cells.index(name) if exact else plain.index(plain_name(name))
                    break
        missing = [role for role in self.names if role not in places and role not in self.optional]
        if self.everything:
            taken = set(places.values())
            places |= {f"\t{i}": i for i, name in enumerate(plain) if name and i not in taken}
            places = dict(sorted(places.items(), key=lambda item: item[1]))
        return Header(number, cells, places, missing)


def shortfall(header: Header) -> tuple[int, int]:
    """Where no row has every column, the fullest one is the likeliest header."""
    filled = sum(bool(cell.strip()) for cell in header.cells)
    return len(header.missing), -filled if header.missing else 0


def is_real(cell: Any) -> bool:
    return isinstance(cell, float | np.floating | Decimal)


def cell_text(cell: Any) -> str:
    """A whole number keeps every digit, since it may be an ID."""
    is_whole = isinstance(cell, float | np.floating) and abs(float(cell)) < 1e20 and cell % 1 == 0
    return str(int(cell) if is_whole else cell)
