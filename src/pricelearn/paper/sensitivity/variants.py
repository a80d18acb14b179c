"""How the study's report names a variant."""

from dataclasses import dataclass


@dataclass(frozen=True)
class VariantLabel:
    market: str
    title: str
    featured: bool = False
