"""The folder that the advice goes to. No file of the user's in it is lost."""

import re
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile

from pricelearn.core.errors import InputError
from pricelearn.core.storage import checksum

PAGE, PRICES, VERDICT = "advice.html", "prices.csv", "advice.json"
# How each file begins, if it is ours.
SIGNATURES = {
    PAGE: rb"(?s)<!DOCTYPE html>.{0,500}<title>Price advice: ",
    PRICES: rb"[^\n]*recommended_price[^\n]*lowest_quoted",
    VERDICT: rb'\{\n  "verdict": "(act|test|stop)",\n  "reason": ',
}
HEAD_BYTES = 2**20


def check_folder(folder: Path, sources: list[str]) -> None:
    """Before any fitting: it must be writable, and no input may be among the outputs."""
    outputs = [folder / name for name in SIGNATURES]
    for source in sources:
        if Path(source).expanduser().resolve() in [path.resolve() for path in outputs]:
            raise InputError(f"{source} would be overwritten: choose another folder for --out")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"cannot write to the folder {folder} ({error.strerror}): choose another for --out"
        ) from None
    for path in outputs:
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it is not a regular file")


def set_aside_users_files(folder: Path) -> dict[Path, Path]:
    """Rename each file that has an output's name and is not as we wrote it."""
    renamed = {}
    for name, signature in SIGNATURES.items():
        path = folder / name
        if path.is_file() and (not _begins_with(path, signature) or _was_edited(path)):
            names = (path.with_stem(f"{path.stem}_kept_{number}") for number in count(1))
            renamed[path] = path.rename(next(new for new in names if not new.exists()))
    return renamed


def _was_edited(path: Path) -> bool:
    """People add their notes to the prices. The verdict's file has the checksum that they had."""
    verdict = path.with_name(VERDICT)
    if path.name != PRICES or not verdict.is_file():
        return False
    recorded = re.search(rb'"prices_checksum": "(\w+)"', verdict.read_bytes())
    return recorded is not None and recorded[1].decode() != checksum(path)


def _begins_with(path: Path, signature: bytes) -> bool:
    with path.open("rb") as file:
        return bool(re.match(signature, file.read(HEAD_BYTES)))
