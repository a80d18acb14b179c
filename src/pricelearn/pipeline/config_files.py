"""One line, in place of Snakemake's traceback, for a config file that it cannot read."""

import codecs
import json
import logging
import sys
from contextlib import suppress
from pathlib import Path

import yaml

LOGGER = "snakemake.logging"
DEFAULT_CONFIG = Path("config/config.yaml")


def explain_unreadable_configs() -> None:
    """Snakemake reads `--configfile` before the Snakefile, so the console calls this too."""
    logging.getLogger(LOGGER).addFilter(_explain)


def configs_were_read() -> None:
    logging.getLogger(LOGGER).removeFilter(_explain)


def _explain(record: logging.LogRecord) -> bool:
    if record.levelno >= logging.ERROR:
        for path in [*_named_configs(), *[DEFAULT_CONFIG] * DEFAULT_CONFIG.exists()]:
            if cause := _cause(path):
                record.msg, record.args = f"Error: {path} {cause}", ()
                break
    return True


def _named_configs() -> list[Path]:
    paths, are_configs = [], False
    for word in sys.argv[1:]:
        value = word
        if word.startswith("-"):
            flag, _, value = word.partition("=")
            are_configs = flag.startswith("--configf")
        if are_configs and value:
            paths.append(Path(value))
    return paths


def _cause(path: Path) -> str | None:
    try:
        content = path.read_bytes()
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in content:
        return "seems to be in UTF-16, and Snakemake reads only UTF-8: save it as UTF-8"
    with suppress(ValueError):
        json.loads(content)
        return None
    try:
        yaml.load(content.decode(), yaml.FullLoader)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        return (
            f"is not in UTF-8 (line {line} has the byte 0x{content[error.start]:02x}, perhaps from "
            "a Windows code page): save it as UTF-8"
        )
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        return f"is not valid YAML: {place}{error.problem}"
    except (yaml.YAMLError, ValueError) as error:
        return f"is not valid YAML: {str(error).splitlines()[0]}"
    return None
