"""CSV in which text stays text when a spreadsheet opens it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pricelearn.core.storage import atomic

# A spreadsheet computes a cell that begins so, unless it begins with an apostrophe.
FORMULA = r"\s*[-=+@](?s:.*)"
# A signed amount is computed to be itself, and a lone dash is not computed.
AMOUNT = r"-|[-+][$€£¥₹]?(?:\d+(?:[.,' ]\d{3})*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)? ?[%$€£¥₹]?"
CHUNK_ROWS = 50_000


def write_csv(
    table: pd.DataFrame, path: Path, digits: int, dialect: tuple[str, str] | None = None
) -> None:
    """A `dialect`, a delimiter and a decimal mark, is for a file that goes back to a spreadsheet.

    It then gets the byte-order mark without which Excel garbles text that is not ASCII.
    """
    safe = table.set_axis(range(table.shape[1]), axis=1)
    text = [place for place, cells in safe.items() if not pd.api.types.is_numeric_dtype(cells)]
    for place in text:
        safe[place] = _as_text(safe[place])
    header = _as_text(pd.Series(table.columns, dtype=object))
    columns = [header, *(safe[place] for place in text)]
    delimiter, decimal = dialect or (",", ".")
    marked = dialect and any(matches(cells, r"(?s).*[^\x00-\x7f].*").any() for cells in columns)
    # The writer quotes a carriage return only if the lines end in one.
    has_returns = any(matches(cells, r"(?s).*\r.*").any() for cells in columns)
    encoding, ending = "utf-8-sig" if marked else "utf-8", "\r\n" if has_returns else "\n"
    with atomic(path) as scratch, scratch.open("w", encoding=encoding, newline="") as file:
        for start in range(0, max(len(safe), 1), CHUNK_ROWS):
            rows = safe.iloc[start : start + CHUNK_ROWS].copy()
            for place in rows.select_dtypes("float"):
                rows[place] = _written(rows[place], digits, decimal)
            names = False if start else list(header)
            rows.to_csv(file, header=names, index=False, sep=delimiter, lineterminator=ending)


def read_csv(path: Path) -> pd.DataFrame:
    """What `write_csv` was given."""
    table = pd.read_csv(path)
    for name, cells in table.items():
        if (escaped := matches(cells, "'" + FORMULA)).any():
            table.loc[escaped, name] = cells[escaped].str[1:]
    return table


def _written(numbers: pd.Series, digits: int, decimal: str) -> pd.Series:
    """Each distinct number is written once, which is far quicker where they repeat."""
    codes, distinct = pd.factorize(numbers)
    texts = [f"{number:.{digits}g}".replace(".", decimal) for number in distinct.tolist()]
    return pd.Series(np.array([*texts, ""], object)[codes], numbers.index, object)


def _as_text(cells: pd.Series) -> pd.Series:
    risky = matches(cells, FORMULA)
    if risky.any():
        risky &= ~matches(cells, AMOUNT)
        return cells.astype(object).mask(risky, "'" + _text(cells).astype(object).fillna(""))
    return cells


def _text(cells: pd.Series) -> pd.Series:
    return cells.astype("string[pyarrow]")


def matches(cells: pd.Series, pattern: str) -> pd.Series:
    """Whether each cell's whole text matches, in Arrow's RE2 engine. A missing cell does not."""
    found = pc.match_substring_regex(pa.array(_text(cells)), f"^(?:{pattern})$").fill_null(False)
    return pd.Series(np.asarray(found, bool), cells.index)
