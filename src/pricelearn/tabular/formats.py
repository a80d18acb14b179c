"""What kind of file this is, from its first bytes."""

import re
from pathlib import Path

from pricelearn.core.errors import InputError

READABLE = {
    "parquet": rb"PAR1",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "gzip": rb"\x1f\x8b",
    "xz": rb"\xfd7zXZ\0",
    "bzip2": rb"BZh[1-9]1AY",
    "stata": rb"<stata_dta>|[\x66-\x73][\0-\2]\x01\0",
}
_TEXT = rb"(?:\xef\xbb\xbf)?\s*"
UNREADABLE = {
    "an SPSS file": rb"\$FL[23]",
    "a SAS file": rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB",
    "an R data file": rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an SQLite database": rb"SQLite format 3\0",
    "an Access database": rb".{4}Standard (Jet|ACE) DB",
    "an HDF5 file": rb"\x89HDF",
    "a Feather or Arrow file": rb"ARROW1|FEA1",
    "an Avro file": rb"Obj\x01",
    "a NumPy file": rb"\x93NUMPY",
    "a Python pickle": rb"\x80[\2-\5][\x95c}\](]",
    "a PDF": rb"%PDF-",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a tar archive": rb".{257}ustar[\0 ]",
    "JSON": _TEXT + rb'(\[\s*)?\{\s*"[^"]*"\s*:',
    "HTML or XML": _TEXT + rb"(?i:<\?xml|<!doctype|<html|<table)",
}


def format_of(path: Path) -> str:
    """A key of READABLE, or else "text"."""
    with path.open("rb") as file:
        start = file.read(512)
    for name, mark in (READABLE | UNREADABLE).items():
        if re.match(mark, start, re.DOTALL):
            if name in UNREADABLE:
                raise unreadable(name)
            return name
    return "text"


def unreadable(what: str) -> InputError:
    return InputError(
        f"this is {what}, which cannot be read: save the table as CSV, xlsx, Parquet or Stata"
    )
