"""The `pricelearn` command."""

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

import pricelearn
from pricelearn.core.errors import InputError
from pricelearn.core.storage import atomic
from pricelearn.pipeline.project import project_files

# Options, with how many values each takes.
LIMITS: dict[str, tuple[Any, str]] = {
    "price_floor": (None, "the lowest price allowed"),
    "price_cap": (None, "the highest price allowed"),
    "price_ladder": ("+", "the only prices allowed"),
}
READING: dict[str, tuple[Any, str]] = {
    "decimal": (None, "the decimal mark"),
    "date_order": (None, "day_first or month_first"),
    "encoding": (None, "a code page, such as cp1250"),
    "sheet": (None, "the workbook's sheet"),
    "accepted_words": ("+", "outcomes that mean a sale"),
    "rejected_words": ("+", "outcomes that mean a refusal"),
    "text_features": ("+", "features that look like numbers and are categories"),
}


def init(folder: Path) -> None:
    """Write the workflow, config and notebooks. Nothing is written if any would replace an edit."""
    contents = {folder / name: source.read_bytes() for name, source in project_files().items()}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists and differs: move it away, or choose another folder")
    for path, content in contents.items():
        with atomic(path) as scratch:
            scratch.write_bytes(content)


def advise(given: argparse.Namespace) -> None:
    # Imported here, so that `init` and `--help` do not wait for scikit-learn.
    from pricelearn.advice.findings import find
    from pricelearn.advice.page.wording import answer, sentence
    from pricelearn.advice.page.write import CURRENCY, PAGE, PRICES, write_advice

    page, prices = (given.out.expanduser() / name for name in (PAGE, PRICES))
    for source in filter(None, [given.file, given.customers]):
        if Path(source).expanduser().resolve() in (page.resolve(), prices.resolve()):
            raise InputError(f"{source} would be overwritten: choose another folder for --out")
    page.parent.mkdir(parents=True, exist_ok=True)
    limits = {name: getattr(given, name) for name in LIMITS}
    reading = {name: getattr(given, name) for name in READING if getattr(given, name)}
    columns = given.price, given.accepted, given.features, given.cost
    found = find(given.file, *columns, given.customers, limits, reading)
    write_advice(found, given.title or Path(given.file).name, CURRENCY, page, prices)
    print(*answer(found), f"\nThe page is {page}, and the prices are in {prices}.", sep="\n")
    for warning in found.warnings:
        print(f"Warning: {sentence(warning)}", file=sys.stderr)


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _describe_advise(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="the log, with a row for each quote")
    add("--price", required=True, metavar="COLUMN", help="the price that was quoted")
    add("--accepted", required=True, metavar="COLUMN", help="whether it sold")
    add("--features", nargs="*", default=[], metavar="COLUMN", help="what describes the customer")
    add("--cost", type=_number_or_name, help="the cost of a sale, as a number or a column")
    add("--customers", metavar="FILE", help="whom to price; by default, the log's own rows")
    add("--out", required=True, metavar="DIR", type=Path, help="where to write")
    add("--title", help="the page's heading; by default, the file's name")
    for name, (count, words) in LIMITS.items():
        add(f"--{name.replace('_', '-')}", type=float, nargs=count, metavar="PRICE", help=words)
    group = command.add_argument_group("reading the log, where it is ambiguous")
    for name, (count, words) in READING.items():
        group.add_argument(f"--{name.replace('_', '-')}", nargs=count, metavar="TEXT", help=words)


def main() -> None:
    parser = argparse.ArgumentParser(prog="pricelearn")
    parser.add_argument("--version", action="version", version=pricelearn.__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser("init", help="write the workflow, config and notebooks to DIR")
    command.add_argument("folder", metavar="DIR", type=Path)
    _describe_advise(commands.add_parser("advise", help="recommend prices from a log of quotes"))
    given = parser.parse_args()
    try:
        if given.command == "advise":
            advise(given)
        else:
            init(folder := given.folder.expanduser())
            print(f"Next: cd {shlex.quote(str(folder))} && snakemake --cores all")
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
