"""The config's `standard` entries, whose names and titles a user may already have taken."""

from collections.abc import Mapping
from typing import Any

from pricelearn.core.settings import Settings

Entries = dict[str, dict[str, Any]]


class Standard(Settings):
    policies: Entries
    markets: Entries


def with_standard_entries(config: dict[str, Any]) -> Mapping[str, object]:
    if "standard" not in config:
        return config
    config = dict(config)
    standard = Standard.checked(config.pop("standard"), "standard")
    # Anything malformed is left for the config's own check to name.
    if all(_are_entries(config.get(key)) for key in ("policies", "markets", "logs")):
        config["policies"] = _joined(config["policies"], standard.policies, {})
        config["markets"] = _joined(config["markets"], standard.markets, config["logs"])
    return config


def _are_entries(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(entry, dict) for entry in value.values())


def _joined(own: Entries, standard: Entries, logs: Entries) -> Entries:
    """An entry that says what it is replaces the standard one, and any other amends it."""
    titles = [entry.get("title") or name for name, entry in (own | logs).items()]
    joined = dict(own)
    for name, entry in standard.items():
        changes = own.get(name, {})
        if name in logs or "use" in changes or "offers" in changes:
            continue
        joined[name] = entry | changes
        if "settings" in entry and isinstance(changes.get("settings"), dict):
            joined[name]["settings"] = entry["settings"] | changes["settings"]
        if "title" not in changes and entry.get("title") in titles:
            joined[name]["title"] += " (standard)"
    return joined
