"""Measuring and wrapping words. Lengths are in inches."""

# `wrap=True` knows only the figure's edges, and `textwrap` counts characters, whatever their width.

import re
import warnings
from collections.abc import Iterator
from typing import Literal

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

POINTS_PER_INCH = 72
LINE_SPACING = 1.45
# Text on a screen's pixels can be this much wider than its outline.
SLACK = 1.05
MATHEMATICS = r"(?<!\\)\$.+?(?<!\\)\$"
WORD = re.compile(rf"(?:{MATHEMATICS}|\S)+")
CHARACTER = re.compile(rf"{MATHEMATICS}|\\\$|.")
SizeKey = Literal[
    "font.size",
    "figure.titlesize",
    "axes.titlesize",
    "axes.labelsize",
    "ytick.labelsize",
    "legend.fontsize",
]


def font(size_key: SizeKey, weight: str | int | None = None) -> FontProperties:
    """The style's font, at the size that it gives under that key."""
    return FontProperties(size=mpl.rcParams[size_key], weight=weight)


def text_width(text: str, font: FontProperties) -> float:
    """Of its longest line."""
    return max(_line_width(line, font) for line in text.split("\n"))


def text_height(text: str, font: FontProperties) -> float:
    lines = text.count("\n") + 1 if text else 0
    return lines * LINE_SPACING * font.get_size_in_points() / POINTS_PER_INCH


def wrapped(text: str, font: FontProperties, width: float) -> str:
    """Lines no wider than `width`. Mathematics is never broken."""
    return "\n".join(_wrapped_paragraph(part, font, width) for part in text.split("\n"))


def _wrapped_paragraph(text: str, font: FontProperties, width: float) -> str:
    if _line_width(text, font) <= width:
        return text
    lines = _filled_lines(text, font, width)
    if len(lines) == 2:
        # A break after punctuation reads better.
        words = WORD.findall(text)
        for end in range(len(words) - 1, 1, -1):
            broken = " ".join(words[:end]) + "\n" + " ".join(words[end:])
            if words[end - 1][-1] in ":,." and text_width(broken, font) <= width:
                return broken
    return "\n".join(lines)


def _filled_lines(text: str, font: FontProperties, width: float) -> list[str]:
    space = _line_width("n n", font) - _line_width("nn", font)
    lines, used = [""], 0.0
    for gap, piece in _pieces(text, font, width):
        length = _line_width(piece, font)
        if lines[-1] and used + len(gap) * space + length <= width:
            lines[-1] += gap + piece
            used += len(gap) * space + length
        else:
            lines.append(piece)
            used = length
    return lines[1:]


def _pieces(text: str, font: FontProperties, width: float) -> Iterator[tuple[str, str]]:
    """Words, or the characters of one that is too long, each after the gap before it."""
    for word in WORD.findall(text):
        first, *rest = CHARACTER.findall(word) if _line_width(word, font) > width else [word]
        yield " ", first
        yield from (("", character) for character in rest)


def _line_width(line: str, font: FontProperties) -> float:
    if not line:
        return 0
    is_math = bool(re.search(MATHEMATICS, line))
    shown = line if is_math else line.replace(r"\$", "$")
    with warnings.catch_warnings():
        # `find_fonts` deals with these.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        points, _, _ = text_to_path.get_text_width_height_descent(shown, font, is_math)
    return SLACK * points / POINTS_PER_INCH
