"""The wanted columns of a file, still as text, and how they are found by name."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.core.settings import suggestion

# The header must be among this many first rows.
HEADER_WITHIN = 200
TEXT = pd.StringDtype("pyarrow")


@dataclass
class Column:
    """Cells indexed by their row in the file. `typed` marks those stored as real numbers."""

    name: str
    cells: pd.Series
    typed: pd.Series | bool = False
    categorical: bool = False  # as a DataFrame declares it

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
    guessed_encoding: str | None = None

    def as_text(self) -> pd.DataFrame:
        """The cells under the file's own names. A column with two roles stands once."""
        columns = {
            role if is_unnamed(role) else column.name: column.cells.rename(column.name)
            for role, column in self.columns.items()
        }
        return pd.concat(columns.values(), axis=1).reset_index(drop=True)


class Header(NamedTuple):
    row: int
    cells: list[str]
    places: dict[str, int]
    missing: list[str]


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


def cell_text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
