"""The functions that the mean utility is built from, rebuilt from the data at every refit.

Each feature has splines of its own, and a Matern kernel adds what no sum of those can express.
Both are ordered from smooth to rough and cut into bands, each with its own prior variance.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.demand.jumps import Jumps
from pricelearn.selling.demand.scales import FeatureScale

NODES = 48
SPLINES_IN_ALL, SPLINES_PER_FEATURE = 150, 16
MOST_INTERACTIONS = 160
LENGTH_SCALE = 1.5
SPLINE_BANDS = [1, 2, 4, 8]
INTERACTION_BANDS = [3, 10, 28, 70]
BANDS = 5
# Rows at a time, so that work arrays stay in the cache.
BLOCK = 512


@dataclass(frozen=True)
class Basis:
    """The columns are: one, the features with two values, splines, interactions and jumps."""

    scale: FeatureScale
    graded: Array  # whether a feature has more than two values, and so has splines
    clocks: Array  # whether it moves with time, as a date does; such a feature only adds
    nodes: Array  # graded feature x node
    splines: Array  # graded feature x node x function
    metric: Array
    landmarks: Array
    mixing: Array  # (additive and kernel columns) x interaction
    jumps: Jumps
    jump_means: Array

    @classmethod
    def additive(cls, X: Array) -> Self:
        d, scale = X.shape[1], FeatureScale.of(X)
        Z = scale(X)
        graded = ((Z.min(axis=0) < Z) & (Z.max(axis=0) > Z)).any(axis=0)
        budget = SPLINES_IN_ALL // max(1, graded.sum())
        count = int(np.clip(min(budget, len(X) ** 0.5 / 2), 2, SPLINES_PER_FEATURE))
        tables = [_splines(column, count) for column in Z.T[graded]]
        return cls(
            scale,
            graded,
            _clocks(Z),
            np.array([nodes for nodes, _ in tables]).reshape(-1, NODES),
            np.array([table for _, table in tables], np.float32).reshape(-1, NODES, count),
            np.eye(d),
            np.empty((0, d), np.float32),
            np.empty((0, 0), np.float32),
            Jumps.none(d),
            np.empty(0),
        )

    def with_interactions(self, sample: Array, metric: Array, rows_seen: int) -> Self:
        """Add the kernel's leading eigenfunctions on `sample`, less their additive part."""
        count = min(MOST_INTERACTIONS, int(2 * rows_seen**0.5))
        Z = self.scale(sample)
        metric = metric * ~self.clocks[:, None]
        points = (Z @ metric).astype(np.float32)
        landmarks = _spread_out(points, int(1.3 * count))
        values, vectors = np.linalg.eigh(_matern(landmarks.astype(float), landmarks.astype(float)))
        kept = values > 1e-7 * values[-1]
        whitening = vectors[:, kept] / np.sqrt(values[kept])
        features = _matern(points.astype(float), landmarks.astype(float)) @ whitening
        splines = self._additive_columns(Z).astype(float)
        gram = splines.T @ splines + 1e-6 * len(Z) * np.eye(splines.shape[1])
        explained = np.linalg.solve(gram, splines.T @ features)
        features -= splines @ explained
        values, vectors = np.linalg.eigh(features.T @ features / len(Z))
        kept = np.flatnonzero(values > 1e-8)[::-1][:count]
        mixing = np.vstack([-explained, whitening]) @ vectors[:, kept]
        # Within a band the kernel's own spectrum sets the relative sizes.
        bands = np.digitize(np.arange(len(kept)), INTERACTION_BANDS)
        mixing /= np.sqrt(np.bincount(bands, values[kept]))[bands]
        return replace(self, metric=metric, landmarks=landmarks, mixing=mixing.astype(np.float32))

    def with_jumps(self, jumps: Jumps, previous: Self, sample: Array) -> Self:
        """Add jumps that are given in the units of the `previous` basis."""
        Z = self.scale(sample)
        jumps = jumps.rescaled(previous.scale(sample), Z)
        return replace(self, jumps=jumps, jump_means=jumps.columns(Z).mean(axis=0))

    def layout(self) -> tuple[Array, Array]:
        """The feature and the band of each additive column but the first."""
        count, plain = self.splines.shape[2], np.flatnonzero(~self.graded)
        bands = np.tile(np.digitize(np.arange(count), SPLINE_BANDS), len(self.splines))
        features = np.append(plain, np.repeat(np.flatnonzero(self.graded), count))
        return features, np.append(np.zeros_like(plain), bands)

    def interaction_bands(self) -> Array:
        return np.digitize(np.arange(self.mixing.shape[1]), INTERACTION_BANDS)

    def __call__(self, X: Array) -> Array:
        """The design matrix. All columns but the first have mean near zero on its own data."""
        return self.columns(self.scale(X))

    def columns(self, Z: Array) -> Array:
        first, count = self._additive_size, self.mixing.shape[1]
        design = np.empty((len(Z), first + count + len(self.jump_means)), np.float32)
        for start in range(0, len(Z), BLOCK):
            unmixed, out = self.unmixed(Z[start : start + BLOCK]), design[start : start + BLOCK]
            smooth = unmixed.shape[1] - len(self.jump_means)
            out[:, :first] = unmixed[:, :first]
            if count:
                np.matmul(unmixed[:, :smooth], self.mixing, out=out[:, first : first + count])
            out[:, first + count :] = unmixed[:, smooth:]
        return design

    def unmixed(self, Z: Array) -> Array:
        """The columns, with the kernel at each landmark in place of the interactions."""
        parts = [self._additive_columns(Z)]
        if self.mixing.size:
            parts.append(_matern((Z @ self.metric).astype(np.float32), self.landmarks))
        if len(self.jump_means):
            parts.append(self.jumps.columns(Z) - self.jump_means)
        return np.concatenate(parts, axis=1, dtype=np.float32)

    def unmixed_weights(self, weights: Array) -> Array:
        """Weights that give with the `unmixed` columns what these give with the design."""
        if not self.mixing.size:
            return weights
        first, count = self._additive_size, self.mixing.shape[1]
        additive, interactions, jumps = np.split(weights, [first, first + count])
        smooth = self.mixing.astype(float) @ interactions
        smooth[:first] += additive
        return np.concatenate([smooth, jumps], dtype=np.float32)

    @cached_property
    def _additive_size(self) -> int:
        return 1 + len(self.graded) + len(self.splines) * (self.splines.shape[2] - 1)

    def _additive_columns(self, Z: Array) -> Array:
        columns = np.empty((len(Z), self._additive_size), np.float32)
        _write_additive(np.ascontiguousarray(Z), self.graded, self.nodes, self.splines, columns)
        return columns


@compiled
def _write_additive(Z: Array, graded: Array, nodes: Array, splines: Array, columns: Array) -> None:
    """One, the features that have two values, and the splines, which are straight between nodes."""
    count = splines.shape[2]
    first_spline = 1 + len(graded) - len(splines)
    for row in range(len(Z)):
        columns[row, 0] = 1
        plain = curved = 0
        for feature in range(len(graded)):
            value = Z[row, feature]
            if not graded[feature]:
                plain += 1
                columns[row, plain] = value
                continue
            cell = 0
            for node in range(1, nodes.shape[1] - 1):
                cell += nodes[curved, node] <= value
            low, high = nodes[curved, cell], nodes[curved, cell + 1]
            share = np.float32(min(max((value - low) / (high - low), 0.0), 1.0))
            for spline in range(count):
                left, right = splines[curved, cell, spline], splines[curved, cell + 1, spline]
                columns[row, first_spline + curved * count + spline] = left + share * (right - left)
            curved += 1


def _clocks(Z: Array) -> Array:
    """The features whose latest values lie beyond nearly all of their earlier ones."""
    early = np.quantile(Z[: int(0.8 * len(Z))], [0.05, 0.95], axis=0)
    late = np.quantile(Z[int(0.9 * len(Z)) :], [0.1, 0.9], axis=0)
    return (late[0] > early[1]) | (late[1] < early[0])


def _splines(values: Array, count: int) -> tuple[Array, Array]:
    """The eigenfunctions of a quintic smoothing spline on one feature, tabulated at nodes."""
    levels = np.linspace(0, 1, NODES)
    ordered = np.sort(values)
    low, high = ordered[0] - 0.25, ordered[-1] + 0.25
    # Nodes follow the data, but leave no wide gap.
    marks = np.concatenate([[low], ordered[:: len(ordered) // 512 + 1], [high]])
    progress = np.linspace(0, 0.5, len(marks)) + 0.5 * (marks - low) / (high - low)
    nodes = np.interp(levels, progress, marks)
    distinct = np.unique(ordered)
    table = np.zeros((NODES, count), np.float32)
    if len(distinct) <= NODES // 2:
        nodes = np.concatenate([distinct, distinct[-1] + np.arange(1, NODES + 1 - len(distinct))])
    nodes = nodes + 1e-9 * np.arange(NODES)
    mass = np.bincount(np.searchsorted((nodes[1:] + nodes[:-1]) / 2, ordered), minlength=NODES)
    root = np.sqrt(mass / mass.sum())[:, None]
    degrees = min(3, int(np.count_nonzero(mass)))
    powers = nodes[:, None] ** np.arange(degrees)
    smooth = powers @ np.linalg.inv(np.linalg.qr(root * powers)[1])
    residual = np.eye(NODES) - smooth @ (root**2 * smooth).T
    kernel = residual @ -(np.abs(nodes[:, None] - nodes) ** 5) @ residual.T
    variances, vectors = np.linalg.eigh(root * kernel * root.T)
    kept = np.flatnonzero(variances > max(1e-11 * variances[-1], 1e-11))[::-1][: count - 2]
    rough = kernel @ (root * vectors[:, kept]) / variances[kept]
    bands = np.digitize(2 + np.arange(len(kept)), SPLINE_BANDS)
    sizes = np.sqrt(variances[kept])
    rough *= np.sqrt(sizes / np.bincount(bands, sizes)[bands])
    table[:, : degrees - 1] = np.clip(smooth[:, 1:], -8, 8)
    table[:, 2 : 2 + len(kept)] = np.clip(rough, -5, 5)
    return nodes, table


def _matern(points: Array, landmarks: Array) -> Array:
    kernel = points @ landmarks.T
    exponents = np.empty_like(kernel)
    constants = np.array([5**0.5 / LENGTH_SCALE, 0, 1, 3], kernel.dtype)
    _write_matern_factors(
        np.vecdot(points, points), np.vecdot(landmarks, landmarks), constants, kernel, exponents
    )
    # NumPy's exponential uses vector instructions, and numba's does not.
    kernel *= np.exp(exponents, out=exponents)
    return kernel


@compiled
def _write_matern_factors(
    point_norms: Array, landmark_norms: Array, constants: Array, products: Array, exponents: Array
) -> None:
    """Turn inner products into 1 + r + r^2/3, and write -r, in the precision of the arrays."""
    rate, zero, one, three = constants[0], constants[1], constants[2], constants[3]
    for row in range(len(point_norms)):
        for column in range(len(landmark_norms)):
            product = products[row, column]
            square = point_norms[row] - (product + product) + landmark_norms[column]
            r = np.sqrt(max(square, zero)) * rate
            products[row, column] = (r / three + one) * r + one
            exponents[row, column] = -r


def _spread_out(points: Array, count: int) -> Array:
    """Distinct points, each the furthest from those already chosen."""
    columns = np.ascontiguousarray(points.T)
    chosen, gaps = [0], np.full(len(points), np.inf, np.float32)
    while len(chosen) < count:
        gaps = np.minimum(gaps, np.square(columns - points[chosen[-1], :, None]).sum(axis=0))
        if gaps.max() < 1e-4:
            break
        chosen.append(int(gaps.argmax()))
    return points[chosen]
