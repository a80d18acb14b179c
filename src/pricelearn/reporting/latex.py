"""A table as LaTeX that needs no package, and fits the page of a plain article.

Long text wraps. A table that is still too wide or too long becomes several, one after another.
Widths are in characters, which is near enough.
"""

import re
import textwrap
from collections.abc import Iterator

from pylatexenc.latexencode import UnicodeToLatexEncoder

from pricelearn.reporting.printed import Best, Formula, Number, Printed

# What a page holds in small type, and the room between two columns.
PAGE_WIDTH, PAGE_LINES, GAP = 76, 42, 2
# Text is not wrapped to less than this.
NARROWEST = 14
EMS_PER_CHARACTER = 0.49
# pdfLaTeX's default fonts lack the first four, and a row must not begin with one of the next three.
ESCAPES = {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "±": r"$\pm$",
}
_ENCODER = UnicodeToLatexEncoder(unknown_char_warning=False)


def latex_table(table: Printed) -> str:
    widths = _widths(table)
    parts = (
        _tabular(table, columns, rows, widths)
        for columns in _column_blocks(table, widths)
        for rows in _row_blocks(table, columns, widths)
    )
    return "\n\n\\medskip\n".join(parts)


def latex_text(text: str) -> str:
    return "".join(ESCAPES.get(c) or _ENCODER.unicode_to_latex(c) for c in " ".join(text.split()))


def _widths(table: Printed) -> list[int]:
    """Of the columns. The widest text gives way until all fit, or until none can."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    widths, least = [], []
    for (heading, *cells), is_number in zip(columns, table.are_numbers, strict=True):
        whole = max([_longest_word(heading), *map(_length, cells)])
        can_wrap = not is_number and not any(isinstance(cell, Formula) for cell in cells)
        wrapped = max([NARROWEST, *map(_longest_word, [heading, *cells])])
        widths.append(whole)
        least.append(min(whole, wrapped) if can_wrap else whole)
    while _room(widths) > PAGE_WIDTH:
        loose = [place for place, width in enumerate(widths) if width > least[place]]
        if not loose:
            break
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _length(cell: str) -> int:
    if isinstance(cell, Formula):
        # A fraction is as wide as one of its lines, and a command is about one sign.
        one_line = re.sub(r"\\frac\{.*?\}", "", cell)
        return round(1.3 * len(re.sub(r"[{}$ ]", "", re.sub(r"\\[a-z]+", "x", one_line))))
    return len(cell) + isinstance(cell, Best)


def _longest_word(text: str) -> int:
    return max(map(len, text.split()), default=1)


def _room(widths: list[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def _column_blocks(table: Printed, widths: list[int]) -> Iterator[list[int]]:
    names = list(range(table.naming_columns))
    block = list(names)
    for place in range(len(names), len(widths)):
        if block != names and _room([widths[i] for i in [*block, place]]) > PAGE_WIDTH:
            yield block
            block = list(names)
        block.append(place)
    yield block


def _row_blocks(table: Printed, columns: list[int], widths: list[int]) -> Iterator[list[list[str]]]:
    block: list[list[str]] = []
    lines = 0
    for row in table.rows:
        height = max(len(_lines(row[place], widths[place])) for place in columns)
        if block and lines + height > PAGE_LINES:
            yield block
            block, lines = [], 0
        block.append(row)
        lines += height
    yield block


def _lines(cell: str, width: int) -> list[str]:
    if _length(cell) <= width:
        return [cell]
    return textwrap.wrap(cell, width, break_long_words=False, break_on_hyphens=False)


def _tabular(table: Printed, columns: list[int], rows: list[list[str]], widths: list[int]) -> str:
    sides = {place: "r" if table.are_numbers[place] else "l" for place in columns}
    top = " & ".join(_heading(table.headings[i], widths[i], side) for i, side in sides.items())
    body = (" & ".join(_cell(row[i], widths[i], side) for i, side in sides.items()) for row in rows)
    lines = [
        r"\noindent{\small\setlength{\tabcolsep}{4pt}%",
        rf"\begin{{tabular}}{{@{{}}{''.join(sides.values())}@{{}}}}",
        r"\hline",
        rf"{top} \\",
        r"\hline",
        *(rf"{row} \\" for row in body),
        r"\hline",
        r"\end{tabular}}",
    ]
    return "\n".join(lines)


def _heading(heading: str, width: int, side: str) -> str:
    lines = list(map(latex_text, _lines(heading, width)))
    if len(lines) == 1:
        return lines[0]
    stacked = r"\\".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _cell(cell: str, width: int, side: str) -> str:
    if isinstance(cell, Formula):
        return cell
    if side == "r" or isinstance(cell, Number):
        text = re.sub(r"(?<!\w)-(?=\d)", "$-$", latex_text(cell))
        return rf"\textbf{{{text}}}" if isinstance(cell, Best) else text
    if _length(cell) <= width:
        return latex_text(cell)
    return (
        rf"\parbox[t]{{{EMS_PER_CHARACTER * width:.1f}em}}{{\raggedright {latex_text(cell)}\strut}}"
    )
