"""The values of `--config`, with the types that they would have in a config file.

Snakemake reads `null`, and everything inside a list or a mapping, as text. The config's own keys
convert such text to what they need. A plug-in's settings and the user's own have no declared type.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import yaml

UNTYPED = {"settings", "user", "vary"}


def restore_types(config: dict[str, object], entries: Iterable[str]) -> None:
    """Correct `config` in place, given the words that followed `--config`."""
    for entry in entries:
        key, _, text = entry.partition("=")
        # What is not YAML, such as a path with a brace, is rightly text.
        with suppress(yaml.YAMLError, ValueError):
            _restore(config, key, yaml.load(text, yaml.BaseLoader), yaml.safe_load(text), False)


def _restore(parent: Any, key: str | int, as_text: object, typed: Any, is_untyped: bool) -> None:
    # A later entry may have replaced this one.
    try:
        value = parent[key]
    except (IndexError, KeyError, TypeError):
        return
    is_untyped |= key in UNTYPED
    if isinstance(as_text, str):
        if value == as_text and (is_untyped or typed is None):
            parent[key] = typed
    elif isinstance(as_text, list):
        for place, (text, item) in enumerate(zip(as_text, typed, strict=True)):
            _restore(value, place, text, item, is_untyped)
    elif isinstance(as_text, dict):
        for (name, text), item in zip(as_text.items(), typed.values(), strict=True):
            _restore(value, name, text, item, is_untyped)
