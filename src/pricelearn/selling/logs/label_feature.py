"""A feature with too many labels for a column each, such as a product."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.tabular.settings import MOST_CATEGORIES
from pricelearn.tabular.table import cell_text

# Above this many labels a feature is coded by its price level, and not by a column for each.
MANY_LABELS = 20
# With more labels than this share of the rows, too few repeat to learn from.
MOST_DISTINCT = 0.9
# Labels must differ in price by this many standard errors, or else they all get the same level.
CLEAR = 4.0
# Whole numbers are codes if, as labels, they explain this much more of the prices than as amounts.
CODE_GAIN = 0.1
BANDS = 10


@dataclass(frozen=True)
class LabelFeature:
    """Its one column holds the label's price level: the typical price of its rows."""

    name: str
    labels: list[str]  # a blank is the label ""
    levels: list[float]  # one for each label, and last the level of an unseen one
    kind: Literal["labels"] = "labels"

    @classmethod
    def of(cls, name: str, values: pd.Series, prices: Array) -> Self:
        if values.nunique() > max(MOST_CATEGORIES, MOST_DISTINCT * len(values)):
            raise InputError(
                f"column {name!r} has {values.nunique():,} distinct text values, nearly one for "
                "each row, so nothing can be learnt from it: leave the feature out"
            )
        codes, labels = pd.factorize(_text(values), sort=True)
        log_prices = np.log(prices)
        effects = np.append(label_effects(codes, log_prices), 0)
        return cls(name, list(labels), np.exp(log_prices.mean() + effects).tolist())

    @property
    def columns(self) -> list[str]:
        return [f"price level of {self.name}"]

    def codes(self, values: pd.Series) -> Array:
        """Each row's place in `levels`."""
        codes = pd.Index(self.labels, dtype=object).get_indexer(_text(values))
        return np.where(codes < 0, len(self.labels), codes)

    def encode(self, values: pd.Series, out: Array) -> Array:
        """Fill `out`, and return which labels are not in the log."""
        codes = self.codes(values)
        out[:, 0] = np.array(self.levels)[codes]
        return codes == len(self.labels)


def label_effects(codes: Array, values: Array) -> Array:
    """How far each label's mean lies from the overall one, shrunk as a random effect is."""
    counts = np.bincount(codes)
    deviations = values - values.mean()
    means = np.bincount(codes, deviations) / counts
    labels, spare_rows = len(counts), len(values) - len(counts)
    if labels < 2 or spare_rows < 2:
        return np.zeros(labels)
    within = np.sum((deviations - means[codes]) ** 2) / spare_rows
    between = counts @ means**2 / (labels - 1)
    by_chance = np.sqrt(2 / (labels - 1) + 2 / spare_rows)
    if between <= within * (1 + CLEAR * by_chance):
        return np.zeros(labels)
    variance = (between - within) / counts.mean()
    return means * variance / (variance + within / counts)


def are_codes(values: pd.Series, prices: Array) -> bool:
    """Whether whole numbers name things with their own prices, as article numbers do."""
    if values.dtype != float or (values.dropna() % 1).any():
        return False
    values, prices = values.dropna(), prices[values.notna()]
    if not MANY_LABELS < values.nunique() <= MOST_DISTINCT * len(values):
        return False
    log_prices = np.log(prices)
    codes = pd.factorize(values)[0]
    as_labels = label_effects(codes, log_prices)[codes]
    bands = pd.qcut(values, BANDS, labels=False, duplicates="drop")
    as_amounts = pd.Series(log_prices).groupby(bands.to_numpy()).transform("mean")
    # A step or a steep curve is missed by the bands too, but there neighbours are alike.
    levels = pd.Series(as_labels).groupby(values.to_numpy()).first()
    neighbours_differ = levels.diff().var() > levels.var()
    gain = as_labels.var() - as_amounts.var()
    return bool(neighbours_differ and gain > CODE_GAIN * log_prices.var())


def _text(values: pd.Series) -> pd.Series:
    # A fit before format 3 may hold a cost or a reference price as labels.
    labels = values.map(cell_text, na_action="ignore") if values.dtype == float else values
    return labels.astype(object).fillna("")
