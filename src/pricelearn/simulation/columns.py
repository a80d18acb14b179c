"""Matching a table's columns by their names."""

from collections import Counter
from typing import Any

from pricelearn.core.arrays import finite
from pricelearn.core.errors import InputError


def column_names(X: Any) -> list[str] | None:
    """None for an array, and for a table whose columns are only numbered from zero."""
    labels = list(getattr(X, "columns", []))
    return None if labels == list(range(len(labels))) else [str(label) for label in labels]


def in_known_order(X: Any, known: list[str] | None) -> Any:
    names = column_names(X)
    if known is None or names is None or names == known:
        return X
    missing, new = Counter(known) - Counter(names), Counter(names) - Counter(known)
    faults = [
        f"{fault}: {', '.join(map(repr, columns))}"
        for fault, columns in (("missing", missing), ("new", new))
        if columns
    ]
    if not faults and len(set(names)) < len(names):
        faults = [f"moved, and {Counter(names).most_common(1)[0][0]!r} stands more than once"]
    if faults:
        raise InputError(f"X's columns differ from those seen before ({'; '.join(faults)})")
    labels = dict(zip(names, X.columns, strict=True))
    return X[[labels[name] for name in known]]


def name_unusable_column(X: Any) -> None:
    for place, name in enumerate(column_names(X) or []):
        finite(X.iloc[:, place], f"X's column {name!r}")
