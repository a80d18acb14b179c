"""Parquet files. Their rows are numbered from 1."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pricelearn.core.errors import InputError
from pricelearn.tabular.settings import MOST_CELLS
from pricelearn.tabular.table import TEXT, Column, Table, Wanted


def read_parquet(path: Path, wanted: Wanted) -> Table:
    try:
        with pq.ParquetFile(path) as file:
            header = wanted.find([file.schema_arrow.names])
            wanted.check(header)
            names = {role: header.cells[place] for role, place in header.places.items()}
            if file.metadata.num_rows * len(names) > MOST_CELLS:
                raise InputError(f"its columns hold more than the limit of {MOST_CELLS:,} cells")
            stored = file.read(list(dict.fromkeys(names.values())))
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is damaged ({str(error).splitlines()[0]})") from None
    columns = {}
    for role, name in names.items():
        values = stored[name]
        try:
            text = values.cast(pa.large_string()).fill_null("")
        except pa.ArrowException:
            if role in wanted.names:
                message = f"column {name!r} holds {values.type}, not numbers or text"
                raise InputError(message) from None
            text = pa.array(["" if value is None else str(value) for value in values.to_pylist()])
        typed = pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)
        cells = pd.Series(text, pd.RangeIndex(1, len(text) + 1), TEXT)
        columns[role] = Column(name.strip(), cells, typed)
    return Table(columns)
