"""Compressed files, unpacked into a scratch folder."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from pricelearn.core.errors import InputError
from pricelearn.tabular.formats import unreadable
from pricelearn.tabular.settings import MOST_UNPACKED_BYTES

OPENERS: dict[str, Callable[[Path], BufferedIOBase]] = {
    "gzip": gzip.open,
    "xz": lzma.open,
    "bzip2": bz2.open,
}
PACKED = {*OPENERS, "zip"}
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "xl/sharedStrings.xml", "content.xml"}
DOCUMENT_PARTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "a Numbers or Pages file",
}
# The members that come with a table. One such as licences.csv is a table itself.
NOTES = re.compile(
    r"\..*|.*\.(md|pdf|rst|rtf|html|docx?)|(readme|codebook)(\.\w+)?"
    r"|(readme|codebook|licen[cs]e)([-_ ][^.]*)?(\.txt)?"
)
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError)


def holds_workbook(path: Path) -> bool:
    """Whether a zip file is itself a workbook."""
    try:
        with zipfile.ZipFile(path) as package:
            names = set(package.namelist())
    except DAMAGE as error:
        raise InputError(f"the zip file or workbook is damaged ({error})") from None
    for part in names & set(DOCUMENT_PARTS):
        raise unreadable(DOCUMENT_PARTS[part])
    return bool(names & WORKBOOK_PARTS)


def unpack(path: Path, kind: str, target: Path) -> None:
    try:
        if kind in OPENERS:
            _copy(OPENERS[kind](path), target)
            return
        with zipfile.ZipFile(path) as package:
            _copy(package.open(_only_table(package)), target)
    except DAMAGE as error:
        raise InputError(f"the {kind} file is damaged or cannot be unpacked ({error})") from None


def _only_table(package: zipfile.ZipFile) -> zipfile.ZipInfo:
    files = [member for member in package.infolist() if not member.is_dir()]
    notes = [m for m in files if NOTES.fullmatch(PurePosixPath(m.filename.lower()).name)]
    tables = [member for member in files if member not in notes] or files
    if len(tables) != 1:
        listed = ", ".join(repr(member.filename) for member in tables[:5]) or "nothing"
        raise InputError(f"the zip file must hold one table, and holds {listed}: unpack it first")
    if tables[0].flag_bits & 1:
        raise InputError("the zip file is locked with a password: unpack it first")
    return tables[0]


def _copy(source: IO[bytes] | BufferedIOBase, target: Path) -> None:
    with source, target.open("wb") as file:
        while block := source.read(2**20):
            file.write(block)
            if file.tell() > MOST_UNPACKED_BYTES:
                raise InputError(f"it unpacks to over the limit of {MOST_UNPACKED_BYTES:,} bytes")
