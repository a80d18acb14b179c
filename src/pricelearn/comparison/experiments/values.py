"""The words for a setting that varies, and for its values."""

import json

from pricelearn.simulation.runs import Collection

HEADINGS = {
    "horizon": "Customers",
    "market.n_features": "Features",
    "market.smoothness": "Smoothness of the noise",
    "market.price_max": "Top price",
    "algorithm1.smoothness": "Assumed smoothness",
}


def heading_of(key: str, runs: Collection) -> str:
    section, *names = key.split(".")
    if key in HEADINGS:
        return HEADINGS[key]
    words = names[-1].replace("_", " ")
    if section == "policies":
        return f"{(runs.policies | runs.too_large)[names[0]]}: {words}"
    return words.capitalize()


def value_text(value: object) -> str:
    if is_number(value):
        return f"{value:,}"
    return value if isinstance(value, str) else json.dumps(value)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
