"""Matching a Series to the rows of a table."""

from typing import Any

from pricelearn.core.errors import InputError, warn


def in_row_order(values: Any, table: Any, name: str) -> Any:
    """A Series goes by its labels. It goes by position only if it shares none with the table."""
    is_labelled = hasattr(values, "reindex") and hasattr(table, "reindex")
    if not is_labelled or values.index.equals(table.index):
        return values
    is_found = table.index.isin(values.index)
    if is_found.all() and values.index.is_unique:
        return values.reindex(table.index)
    if _is_only_counted(values.index) or _is_only_counted(table.index):
        return values
    if is_found.any():
        fault = "some labels twice" if is_found.all() else f"no {table.index[~is_found][0]!r}"
        raise InputError(f"{name} is matched to the customers by its index, which has {fault}")
    warn(f"{name} shares no label of its index with the customers, so it is matched by position")
    return values


def _is_only_counted(index: Any) -> bool:
    return list(index) == list(range(len(index)))
