"""Stata files, whose rows count from 1 and whose numbers may have labels."""

import struct
import warnings
from pathlib import Path

import pandas as pd

from pricelearn.core.errors import InputError
from pricelearn.tabular.frames import read_frame
from pricelearn.tabular.table import TEXT, Column, Table, Wanted


def read_stata(path: Path, wanted: Wanted) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"), pd.read_stata(path, iterator=True) as file:
            header = wanted.find([list(file.variable_labels())])
            wanted.check(header)
            # pandas has no public way to the set of labels that each variable uses.
            set_names = dict(zip(header.cells, file._lbllist, strict=True))
            names = [header.cells[place] for place in header.all_places]
            frame = file.read(columns=names or None, convert_categoricals=False)
            label_sets = file.value_labels()
    except InputError:
        raise
    except (ValueError, struct.error, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"the Stata file is damaged ({error})") from None
    table = read_frame(frame, wanted, first_row=1)
    for column in table.by_place.values():
        labels = label_sets.get(set_names[column.name], {})
        _apply({str(code): label.strip() for code, label in labels.items()}, column)
    return table


def _apply(labels: dict[str, str], column: Column) -> None:
    """Zero and one say more than their labels do, and so does an age with a label for 99."""
    if not labels or len(set(labels.values())) < len(labels):
        return
    column.codes, column.labels = column.cells, labels
    present = column.cells[column.cells != ""]
    is_mostly_labelled = pd.Series(present.unique()).isin(labels).mean() > 0.5
    if is_mostly_labelled and not set(labels) <= {"0", "1"}:
        column.cells, column.typed = column.cells.replace(labels).astype(TEXT), False
