"""Named passages of a report, which the README and the docs repeat word for word."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

EXCERPT = re.compile(r"<!-- (?P<name>[\w/]+) -->\n(?P<text>.*?)<!-- /(?P=name) -->", re.DOTALL)


def excerpt(name: str, text: str) -> str:
    return f"<!-- {name} -->\n{text.strip()}\n<!-- /{name} -->"


def excerpts(page: str) -> dict[str, str]:
    return {match["name"]: match["text"].strip() for match in EXCERPT.finditer(page)}


def published_excerpts(paths: Iterable[Path]) -> dict[str, str]:
    """Those of the reports among these files, and each table whole, as `tables/NAME`."""
    texts: dict[str, str] = {}
    for path in (path for path in paths if path.suffix == ".md"):
        page = path.read_text(encoding="utf-8")
        is_table = path.parent.name == "tables"
        texts |= {f"tables/{path.stem}": page.strip()} if is_table else excerpts(page)
    return texts


def refreshed(page: str, texts: Mapping[str, str]) -> str:
    """The page, with each excerpt that `texts` has replaced by it."""

    def current(match: re.Match[str]) -> str:
        return excerpt(match["name"], texts.get(match["name"], match["text"]))

    return EXCERPT.sub(current, page)
