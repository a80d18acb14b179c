"""Which encoding a text file is in."""

import codecs
from itertools import filterfalse, islice
from pathlib import Path
from typing import NamedTuple

import chardet

MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
WESTERN = "cp1252"
CODE_PAGES = [
    WESTERN,
    *["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"],
    *["cp874", "cp932", "cp936", "cp949", "cp950"],
]
START_BYTES, BLOCK_BYTES, SAMPLED_BLOCKS = 2**16, 2**18, 4
# Words end at these. A bar is not among them, since it can be half of an East Asian character.
WORD_ENDS = b',;".0123456789'


class Encoding(NamedTuple):
    name: str
    is_guessed: bool


def encoding_of(path: Path, named: str | None, related: str | None) -> Encoding:
    """Only a byte-order mark overrules the `named` one.

    `related` is the encoding of a file that goes with this one. If it is a code page, this file is
    in Unicode or in that page, so that the labels of the two match.
    """
    with path.open("rb") as file:
        start = file.read(START_BYTES)
    is_marked = start.startswith(MARKS)
    if named and not is_marked:
        return Encoding(named, is_guessed=False)
    # UTF-16 writes a zero byte with each ASCII character, and cannot be cut into words.
    is_wide = start.count(0) > len(start) / 5
    known_page = related if related and _is_code_page(related) else None
    if is_marked or is_wide:
        sample, candidates = start, UNICODE
    else:
        sample, candidates = _non_ascii_words(path), ["utf-8", *([] if known_page else CODE_PAGES)]
    detected = chardet.detect(
        sample, include_encodings=candidates, no_match_encoding=None, compat_names=False
    )
    name = detected["encoding"] or known_page or WESTERN
    return Encoding(name, is_guessed=_is_code_page(name))


def _is_code_page(encoding: str) -> bool:
    return not encoding.startswith(("utf", "ascii"))


def _non_ascii_words(path: Path) -> bytes:
    """Each once, however late the first comes. A table's digits would swamp the detector."""
    # Latin-1 keeps every byte as it is, and lets a block end at any kind of line break.
    with path.open(encoding="latin-1") as file:
        blocks = iter(lambda: file.read(BLOCK_BYTES) + file.readline(), "")
        text = "".join(islice(filterfalse(str.isascii, blocks), SAMPLED_BLOCKS))
    to_spaces = bytes.maketrans(WORD_ENDS, b" " * len(WORD_ENDS))
    words = text.encode("latin-1").translate(to_spaces).split()
    distinct = dict.fromkeys(filterfalse(bytes.isascii, words))
    return b",%b," % b",".join(distinct) if distinct else b""
