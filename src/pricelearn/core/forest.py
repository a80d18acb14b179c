"""scikit-learn's trees as plain arrays, which can be stored without pickle.

They are evaluated for many values of their last column in one pass.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper


@dataclass(frozen=True)
class Forest:
    links: Array  # node x (column, or -1 at a leaf; left child; right child)
    values: Array  # a node's threshold, or a leaf's value
    roots: Array
    base: float

    @classmethod
    def constant(cls, value: float) -> Self:
        return cls(np.empty((0, 3), np.int64), np.empty(0), np.empty(0, np.int64), value)

    @classmethod
    def of_boosting(cls, model: Any) -> Self:
        """Its sum is the raw prediction. scikit-learn has no public way to the nodes."""
        trees = [predictor.nodes for (predictor,) in model._predictors]
        sizes = [len(tree) for tree in trees]
        nodes, roots = np.concatenate(trees), np.cumsum([0, *sizes[:-1]])
        leaf, first = nodes["is_leaf"] == 1, np.repeat(roots, sizes)
        columns = np.where(leaf, -1, nodes["feature_idx"].astype(np.int64))
        links = np.column_stack([columns, first + nodes["left"], first + nodes["right"]])
        values = np.where(leaf, nodes["value"], nodes["num_threshold"])
        return cls(links.astype(np.int64), values, roots, float(model._baseline_prediction.item()))

    @classmethod
    def of_tree(cls, model: Any) -> Self:
        """Its sum is the number of the leaf, from 0."""
        tree = model.tree_
        leaf = tree.children_left < 0
        columns = np.where(leaf, -1, tree.feature)
        links = np.column_stack([columns, tree.children_left, tree.children_right])
        values = np.where(leaf, np.cumsum(leaf) - 1, tree.threshold)
        return cls(links.astype(np.int64), values, np.zeros(1, np.int64), 0.0)

    def __call__(self, X: Array) -> Array:
        return self.along(X, np.zeros((len(X), 1)))[:, 0]

    def along(self, X: Array, last: Array) -> Array:
        """The sums for each row of `X`, followed by each value in a rising row of `last`."""
        X, last = (np.array(values, float, order="C") for values in (X, last))
        return self.base + _sums(self.links, self.values, self.roots, X, last)


@compiled
def _sums(links: Array, values: Array, roots: Array, X: Array, last: Array) -> Array:
    count = last.shape[1]
    sums, steps = np.empty(last.shape), np.empty(count + 1)
    waiting = np.empty((count + 1, 3), np.int64)
    for row in range(len(X)):
        for place in range(count + 1):
            steps[place] = 0
        for root in roots:
            node, start, stop, top = root, 0, count, 0
            while True:
                column = links[node, 0]
                if column < 0:
                    steps[start] += values[node]
                    steps[stop] -= values[node]
                    if top == 0:
                        break
                    top -= 1
                    node, start, stop = waiting[top, 0], waiting[top, 1], waiting[top, 2]
                elif column < X.shape[1]:
                    node = links[node, 1] if X[row, column] <= values[node] else links[node, 2]
                elif last[row, stop - 1] <= values[node]:
                    node = links[node, 1]
                elif last[row, start] > values[node]:
                    node = links[node, 2]
                else:
                    cut = _first_above(values[node], last[row], start, stop)
                    waiting[top, 0], waiting[top, 1], waiting[top, 2] = links[node, 2], cut, stop
                    node, stop, top = links[node, 1], cut, top + 1
        total = 0.0
        for place in range(count):
            total += steps[place]
            sums[row, place] = total
    return sums


@helper
def _first_above(threshold: float, rising: Array, start: int, stop: int) -> int:
    while start < stop:
        middle = (start + stop) // 2
        if rising[middle] <= threshold:
            start = middle + 1
        else:
            stop = middle
    return start
