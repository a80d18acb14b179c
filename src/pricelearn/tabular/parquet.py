"""Parquet files. Their rows are numbered from 1."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pricelearn.core.errors import InputError
from pricelearn.tabular.frames import arrow_column
from pricelearn.tabular.table import Table, Wanted


def read_parquet(path: Path, wanted: Wanted) -> Table:
    try:
        # Arrow cannot open a file whose name is not in UTF-8.
        with path.open("rb") as stream, pq.ParquetFile(stream) as file:
            header = wanted.find([file.schema_arrow.names])
            wanted.check(header)
            header = header.within_limit(file.metadata.num_rows)
            names = {place: header.cells[place] for place in header.all_places}
            stored = file.read(list(dict.fromkeys(names.values())))
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is damaged ({str(error).splitlines()[0]})") from None
    columns, rows = {}, pd.RangeIndex(1, len(stored) + 1)
    for place, name in names.items():
        values = stored[stored.column_names.index(name)]
        try:
            columns[place] = arrow_column(name.strip(), values, rows)
        except pa.ArrowException:
            if place not in header.others:
                message = f"column {name!r} holds {values.type}, not numbers or text"
                raise InputError(message) from None
            text = [None if value is None else str(value) for value in values.to_pylist()]
            columns[place] = arrow_column(name.strip(), pa.array(text, pa.string()), rows)
    return Table(header, columns)
