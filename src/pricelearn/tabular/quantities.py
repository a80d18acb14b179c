"""Quantities that are written with their unit: 12 pcs, 2,5 kg, 3x, x3."""

from dataclasses import replace

from pricelearn.tabular.numbers import arrow_replace
from pricelearn.tabular.table import Column

# These patterns run in Arrow's RE2 engine.
WITH_UNIT = r"^(?:[xX\x{d7}] ?([\d.,]+)|([\d.,]+) ?([\pL\x{d7}][\pL ./()]*))$"
PLURAL = r"(?:e?s|\(s\))?\.?$"


def without_units(column: Column) -> Column:
    return replace(column, cells=arrow_replace(column.cells, WITH_UNIT, r"\1\2"))


def without_one_unit(column: Column) -> Column:
    """Grams and kilograms cannot be added up, so a column with several units stays as it is."""
    bare = without_units(column)
    units = arrow_replace(column.cells[column.cells != bare.cells], WITH_UNIT, r"\3")
    stems = units.str.lower().str.replace(PLURAL, "", regex=True).str.rstrip("e")
    return bare if stems.nunique() == 1 else column
