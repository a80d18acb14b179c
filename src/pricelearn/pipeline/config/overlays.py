"""Laying one config over another.

Mappings are merged and anything else is replaced, as Snakemake does it. But a policy or a market
that names another `use` starts afresh, since its old settings were meant for other code.
"""

from collections.abc import Iterable, Mapping

from pricelearn.core.settings import Settings

SECTIONS = ("policies", "markets")
# What an entry keeps when its `use` changes.
LABELS = ("title", "unit", "group", "max_horizon")


def overlaid(base: Mapping[str, object], overlay: Mapping[str, object]) -> dict[str, object]:
    config = dict(base)
    for section in SECTIONS:
        entries, changes = _mapping(base.get(section)), _mapping(overlay.get(section))
        for name in entries.keys() & changes.keys():
            old, new = _mapping(entries[name]), _mapping(changes[name])
            if "use" in new and (new["use"] or name) != (old.get("use") or name):
                entries[name] = {key: old[key] for key in LABELS if key in old}
                config[section] = entries
    return _merged(config, overlay)


def names_a_use(overlay: Mapping[str, object]) -> bool:
    entries = (entry for key in SECTIONS for entry in _mapping(overlay.get(key)).values())
    return any("use" in _mapping(entry) for entry in entries)


def entries_of_layers(layers: Iterable[Mapping[str, object]]) -> dict[str, object]:
    """The policies and the markets that these configs give, when each is laid over the last."""
    config: dict[str, object] = {}
    for layer in layers:
        config = overlaid(config, layer)
    return {section: config[section] for section in SECTIONS if section in config}


def _mapping(value: object) -> dict[str, object]:
    """Anything malformed is left for the config's own check to name."""
    return dict(value) if isinstance(value, dict | Settings) else {}


def _merged(base: Mapping[str, object], overlay: Mapping[str, object]) -> dict[str, object]:
    merged = dict(base)
    for key, new in overlay.items():
        old = merged.get(key)
        is_merged = isinstance(old, dict | Settings) and isinstance(new, dict)
        merged[key] = _merged(_mapping(old), _mapping(new)) if is_merged else new
    return merged
