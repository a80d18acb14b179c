"""The folder that the advice goes to."""

from pathlib import Path
from tempfile import TemporaryFile

from pricelearn.core.errors import InputError

PAGE, PRICES, VERDICT = "advice.html", "prices.csv", "advice.json"
OUTPUTS = (PAGE, PRICES, VERDICT)


def check_folder(folder: Path, sources: list[str]) -> None:
    """Before any fitting: it must be writable, and no input may be among the outputs."""
    outputs = [folder / name for name in OUTPUTS]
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
