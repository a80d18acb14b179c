"""Stata files, whose rows count from 1 and whose numbers may have labels."""

import struct
import warnings
from pathlib import Path

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.frames import read_frame
from pricelearn.tabular.table import TEXT, Column, Table, Wanted

MOST_LABELLED_VALUES = 1000


def read_stata(path: Path, wanted: Wanted) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"), pd.read_stata(path, iterator=True) as file:
            header = wanted.find([list(file.variable_labels())])
            wanted.check(header)
            names = [header.cells[place] for place in sorted(set(header.places.values()))]
            frame = file.read(columns=names or None, convert_categoricals=False)
            label_sets = file.value_labels()
            labels = {name: _labels(path, codes, label_sets) for name, codes in frame.items()}
    except InputError:
        raise
    except (ValueError, struct.error, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"the Stata file is damaged ({error})") from None
    table = read_frame(frame, wanted, first_row=1)
    for column in table.columns.values():
        _apply(labels[column.name], column)
    return table


def _labels(path: Path, codes: pd.Series, label_sets: dict[str, dict[int, str]]) -> dict[str, str]:
    """The variable's labels by their codes, as text. pandas does not tell which set it uses."""
    if not label_sets or codes.nunique() > MOST_LABELLED_VALUES:
        return {}
    try:
        shown = pd.read_stata(path, columns=[codes.name])[codes.name].astype(object)
    except ValueError:
        # Two values share a label.
        return {}
    pairs = set(zip(codes, shown, strict=True))
    used = {(code, label) for code, label in pairs if isinstance(label, str) and code != label}
    candidates = [label_sets.get(str(codes.name), {}), *label_sets.values()]
    own = next((labels for labels in candidates if used and used <= labels.items()), {})
    return {str(code): label.strip() for code, label in own.items()}


def _apply(labels: dict[str, str], column: Column) -> None:
    """Zero and one say more than their labels do, and so does an age with a label for 99."""
    if not labels:
        return
    column.codes, column.labels = column.cells, labels
    present = column.cells[column.cells != ""]
    is_mostly_labelled = pd.Series(present.unique()).isin(labels).mean() > 0.5
    if is_mostly_labelled and not set(labels) <= {"0", "1"}:
        column.cells, column.typed = column.cells.replace(labels).astype(TEXT), False
