"""Segments: the kinds of customer that two-valued features mark out, such as regions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array

# A change among more than this share of the customers is left to the level that all of them share.
LARGEST_SHARE = 0.7
# The columns that mark a segment, each with the value that its customers have there.
Marks = tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class Segments:
    """Every segment's marks, one after another, and the place at which those of each start."""

    columns: Array
    values: Array
    starts: Array

    @classmethod
    def marked_by(cls, segments: list[Marks]) -> Self:
        marks = [mark for segment in segments for mark in segment]
        columns = np.array([column for column, _ in marks], int)
        values = np.array([value for _, value in marks], float)
        return cls(columns, values, np.cumsum([0, *map(len, segments)])[:-1])

    def __len__(self) -> int:
        return len(self.starts)

    def members(self, X: Array) -> Array:
        """For each customer and segment, whether the one belongs to the other."""
        return np.logical_and.reduceat(X[:, self.columns] == self.values, self.starts, axis=1)

    def extended(self, X: Array) -> Self:
        """These, and then any others that the customers show."""
        marks = list(zip(self.columns.tolist(), self.values.tolist(), strict=True))
        ends = [*self.starts[1:], len(marks)][: len(self)]
        known = [tuple(marks[start:end]) for start, end in zip(self.starts, ends, strict=True)]
        return self.marked_by(list(dict.fromkeys([*known, *_segments_in(X)])))


def _segments_in(X: Array) -> Iterator[Marks]:
    low, high = X.min(axis=0), X.max(axis=0)
    is_high = low < X
    indicators = np.flatnonzero(((high == X) | ~is_high).all(axis=0)).tolist()
    for column in indicators:
        if 0 < is_high[:, column].mean() <= LARGEST_SHARE:
            yield ((column, float(high[column])),)
    # A coding of regions may give the first no column: its customers have none of the others'.
    for group in _exclusive_groups(is_high, indicators):
        if 0 < 1 - is_high[:, group].any(axis=1).mean() <= LARGEST_SHARE:
            yield tuple((column, float(low[column])) for column in group)


def _exclusive_groups(is_high: Array, columns: list[int]) -> list[list[int]]:
    """Runs of columns, in no two of which any customer has the high value."""
    groups: list[list[int]] = []
    is_taken = np.zeros(len(is_high), bool)
    for column in columns:
        if groups and not (is_taken & is_high[:, column]).any():
            groups[-1].append(column)
            is_taken |= is_high[:, column]
        else:
            groups.append([column])
            is_taken = is_high[:, column].copy()
    return groups
