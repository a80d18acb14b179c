"""One table as CSV, Markdown and LaTeX. Labels stay text in each."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from pricelearn.core.spreadsheet import write_csv
from pricelearn.core.storage import write_text
from pricelearn.reporting.columns import Column, column

LATEX_ESCAPES = {char: "\\" + char for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
}


def markdown_text(text: str) -> str:
    escaped = re.sub(r"([\\`*|$~]|\](?=\()|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)
    return html.escape(escaped, quote=False).replace("\n", " ")


def latex_text(text: str) -> str:
    return text.translate(str.maketrans(LATEX_ESCAPES))


def markdown_table(table: pd.DataFrame, column: Callable[[str], Column] = column) -> str:
    """Pass `Column` where the columns are titles already, to be shown as they are."""
    headings, *rows = ([markdown_text(cell) for cell in row] for row in _texts(table, column))
    rules = ["--:" if right else "---" for right in _numeric(table)]
    return "\n".join(f"| {' | '.join(line)} |" for line in [headings, rules, *rows])


def markdown_blocks(blocks: Iterable[str | pd.DataFrame]) -> str:
    """Paragraphs of plain text, and tables."""
    return "\n\n".join(
        markdown_text(block) if isinstance(block, str) else markdown_table(block)
        for block in blocks
    )


def latex_table(table: pd.DataFrame, formulas: Mapping[str, str] | None = None) -> str:
    """`formulas` gives the LaTeX for cells that are mathematics."""
    headings, *rows = (
        [(formulas or {}).get(cell, latex_text(cell)) for cell in row]
        for row in _texts(table, column)
    )
    return tabulate(
        rows,
        headings,
        tablefmt="latex_raw",
        disable_numparse=True,
        colalign=["right" if right else "left" for right in _numeric(table)],
    )


def write_table(
    table: pd.DataFrame, paths: Iterable[Path], formulas: Mapping[str, str] | None = None
) -> None:
    for path in paths:
        if path.suffix == ".csv":
            write_csv(table, path, digits=8)
        else:
            text = markdown_table(table) if path.suffix == ".md" else latex_table(table, formulas)
            write_text(path, text + "\n")


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]


def _texts(table: pd.DataFrame, column: Callable[[str], Column]) -> list[list[str]]:
    """The headings, and then each row."""
    columns = [column(str(name)) for name in table.columns]
    rows = table.astype(object).to_numpy().tolist()
    return [[c.heading for c in columns], *(list(map(_cell, row, columns)) for row in rows)]


def _cell(value: Any, shown: Column) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else shown.text(value)
