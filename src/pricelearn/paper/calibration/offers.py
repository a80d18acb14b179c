"""Reading the offers that a market is fitted to."""

import hashlib
from pathlib import Path

import pandas as pd

from pricelearn.core.errors import InputError, collected
from pricelearn.core.plugins import resolve
from pricelearn.paper.calibration.labels import ReadingNotes
from pricelearn.paper.calibration.settings import Offers


def read(offers: Offers, stand_in: Path | None = None) -> tuple[pd.DataFrame, ReadingNotes]:
    """The table, and what its reader had to say."""
    arguments = offers.arguments | ({"path": stand_in} if stand_in else {})
    warnings: list[str] = []
    with collected(warnings):
        table = resolve(offers.reader, {}, "reader")(**arguments)
    if offers.is_of_table and table_digest(table) != offers.content:
        raise InputError(f"{offers.name} was changed during the run. Run again.")
    warnings = [warning.removeprefix(f"{offers.name}: ") for warning in warnings]
    return table, ReadingNotes(table.attrs.pop("left_out", {}), warnings)


def table_digest(table: pd.DataFrame) -> str:
    content = repr(list(table.columns)).encode() + table.to_numpy(float).tobytes()
    return hashlib.sha256(content).hexdigest()
