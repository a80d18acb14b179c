"""The `pricelearn` command."""

import argparse
import io
import shlex
import sys
from pathlib import Path
from typing import Any

import pricelearn
from pricelearn.core.errors import InputError
from pricelearn.core.keeping import keep_users_work
from pricelearn.core.output_records import write_record
from pricelearn.core.storage import atomic
from pricelearn.pipeline.project import project_files
from pricelearn.selling.advice.out_folder import OUTPUTS, PAGE, PRICES, check_folder
from pricelearn.selling.logs.roles import (
    LimitSettings,
    Roles,
    number_or_name,
    roles_and_limits,
    with_flags,
)
from pricelearn.tabular.settings import FILE_SETTINGS

# The status with which shells report Ctrl-C.
INTERRUPTED = 130
# How to parse the roles and limits that are not simply the name of a column.
NUMBER_OR_COLUMN = {"type": number_or_name, "metavar": "NUMBER_OR_COLUMN"}
PARSING: dict[str, dict[str, Any]] = {
    "price": {"required": True, "metavar": "COLUMN"},
    "features": {"nargs": "*", "metavar": "COLUMN"},
    "cost": NUMBER_OR_COLUMN,
    "discount": {"choices": ["percent", "share", "amount"]},
    "randomised": {"action": "store_true"},
    "price_floor": NUMBER_OR_COLUMN,
    "price_cap": NUMBER_OR_COLUMN,
    "price_ladder": {"type": float, "nargs": "+", "metavar": "PRICE"},
}
# Options, with how many values each takes.
READING: dict[str, tuple[str | None, str]] = {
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
    from pricelearn.selling.advice.output import write_advice
    from pricelearn.selling.advice.page import wording
    from pricelearn.selling.advice.report import Request, make_report
    from pricelearn.selling.advice.verdict import sentence

    options, folder = vars(given), given.out.expanduser()
    roles, limits = roles_and_limits(options, "advise")
    reading = {name: options[name] for name in READING if options[name]}
    for_customers = {name: options[f"customers_{name}"] for name in FILE_SETTINGS}
    for_customers = {name: value for name, value in for_customers.items() if value}
    check_folder(folder, [source for source in (given.file, given.customers) if source])
    report = make_report(
        Request(given.file, given.customers, roles, limits, reading, for_customers)
    )
    outputs = [folder / name for name in OUTPUTS]
    keep_users_work(outputs)
    test_file = write_advice(report, folder, given.title or Path(given.file).name)
    for path in outputs:
        write_record(path)
    print(
        wording.headline(report),
        with_flags(report.analysis.assessment.reason),
        sep="\n",
        end="\n\n",
    )
    for line in wording.summary(report):
        print(line)
    if report.test:
        print(f"A price test of about {report.test.offers_needed:,} offers is in {test_file}.")
    print(f"The page is {folder / PAGE}, and the prices are in {folder / PRICES}.", flush=True)
    for warning in wording.other_warnings(report):
        print(f"Warning: {with_flags(sentence(warning))}", file=sys.stderr)


def _describe_advise(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="the log, with a row for each quote")
    add("--out", required=True, metavar="DIR", type=Path, help="where to write")
    add("--customers", metavar="FILE", help="whom to price; by default, the log's own rows")
    add("--title", help="the page's title; by default, the file's name")
    groups = {"the log's columns": Roles.model_fields, "limits": LimitSettings.model_fields}
    for heading, fields in groups.items():
        group = command.add_argument_group(heading)
        for name, field in fields.items():
            flags = [f"--{name.replace('_', '-')}"] + ["--randomized"] * (name == "randomised")
            parsing = PARSING.get(name, {"metavar": "COLUMN"})
            group.add_argument(*flags, help=field.description, **parsing)
    group = command.add_argument_group("reading the log, where it is ambiguous")
    for name, (count, words) in READING.items():
        group.add_argument(f"--{name.replace('_', '-')}", nargs=count, metavar="TEXT", help=words)
    group = command.add_argument_group("reading the customers, if they differ from the log")
    for name in FILE_SETTINGS:
        flag = f"--customers-{name.replace('_', '-')}"
        group.add_argument(flag, metavar="TEXT", help=READING[name][1])


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name or a label may hold what the console cannot show.
        sys.stdout.reconfigure(errors="backslashreplace")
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
        sys.exit(f"Error: {with_flags(str(error))}")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(INTERRUPTED)
