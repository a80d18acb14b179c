"""One table as CSV, Markdown and LaTeX. Labels stay text in each."""

import html
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from pricelearn.storage import write_text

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


def markdown_table(table: pd.DataFrame) -> str:
    cells = table.astype(object).map(_cell).map(markdown_text)
    lines = [
        [markdown_text(str(name)) for name in table.columns],
        ["--:" if right else "---" for right in _numeric(table)],
        *cells.to_numpy().tolist(),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def latex_table(table: pd.DataFrame, formulas: Mapping[str, str] | None = None) -> str:
    """`formulas` gives the LaTeX for cells that are mathematics."""
    cells = table.astype(object).map(_cell).map(lambda t: (formulas or {}).get(t, latex_text(t)))
    return tabulate(
        cells.to_numpy().tolist(),
        [latex_text(str(name)) for name in table.columns],
        tablefmt="latex_raw",
        disable_numparse=True,
        colalign=["right" if right else "left" for right in _numeric(table)],
    )


def write_table(
    table: pd.DataFrame, paths: Iterable[Path], formulas: Mapping[str, str] | None = None
) -> None:
    texts = {
        ".csv": table.to_csv(index=False, float_format="%.8g", lineterminator="\n"),
        ".md": markdown_table(table) + "\n",
        ".tex": latex_table(table, formulas) + "\n",
    }
    for path in paths:
        write_text(path, texts[path.suffix])


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool | str):
        return str(value)
    if isinstance(value, int) or abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:.1f}" if abs(value) >= 10 else f"{round(value, 3) + 0:.3f}"
