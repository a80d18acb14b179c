"""Which encodings a text file may be in."""

import codecs
from pathlib import Path

from charset_normalizer import from_bytes

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp936", "cp949", "cp950"]
SAMPLE_BYTES = 2**16


def candidate_encodings(path: Path, named: str | None, likely: str | None) -> list[str]:
    """One encoding if the bytes settle it; otherwise Windows code pages, likeliest first.

    Only a byte-order mark overrules the `named` one. `likely` is that of a related file.
    """
    with path.open("rb") as file:
        start = file.read(SAMPLE_BYTES)
        for mark, encoding in MARKS.items():
            if start.startswith(mark):
                return [encoding]
        if named:
            return [named]
        if start.count(0) > len(start) / 5:
            return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
        file.seek(0)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := file.read(2**20):
                decoder.decode(block)
            decoder.decode(b"", final=True)
            return ["utf-8"]
        except UnicodeDecodeError as error:
            pages = _ranked_code_pages(error.object)
    is_possible = likely and not likely.startswith("utf") and decodes(path, likely)
    return list(dict.fromkeys([likely, *pages])) if likely and is_possible else pages


def decodes(path: Path, encoding: str) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while file.read(2**20):
                pass
    except UnicodeError:
        return False
    return True


def _ranked_code_pages(block: bytes) -> list[str]:
    # Digits would swamp the detector, so it sees each distinct word that is not ASCII once.
    words = block.translate(bytes.maketrans(b',;"', b"   ")).split()
    sample = b" ".join(dict.fromkeys(word for word in words if not word.isascii()))[:SAMPLE_BYTES]
    # Ties go to the earlier page. Words in a Latin script are mostly ASCII.
    mostly_ascii = sum(byte > 127 for byte in sample) < 0.8 * len(sample) or len(sample) < 4
    pages = LATIN_PAGES + OTHER_PAGES if mostly_ascii else OTHER_PAGES + LATIN_PAGES
    scores = {}
    for page in pages:
        match = from_bytes(sample, cp_isolation=[page], threshold=1e9, enable_fallback=False).best()
        scores[page] = match.chaos if match else float("inf")
    return sorted(pages, key=lambda page: scores[page])
