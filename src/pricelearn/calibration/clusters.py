"""The centres of K-means clusters."""

import numpy as np
from sklearn.cluster import KMeans, kmeans_plusplus

from pricelearn.core.arrays import Array

# A fixed cap on Lloyd's iterations keeps the time in proportion to the rows.
MOST_ITERATIONS = 100
# As in scikit-learn, iterations stop once centres move by less than this share of the variance.
TOLERANCE = 1e-4
# From this many rows on, measuring every row in every iteration would be most of a calibration.
MANY_ROWS = 50_000
BLOCK = 2048


def cluster_centres(X: Array, count: int, seed: int) -> Array:
    if len(X) >= MANY_ROWS and count > 1:
        mean = X.mean(axis=0)
        centred = np.ascontiguousarray(X - mean)
        start, _ = kmeans_plusplus(centred, count, random_state=seed)
        if (centres := _bounded_lloyd(centred, start)) is not None:
            return centres + mean
    kmeans = KMeans(count, max_iter=MOST_ITERATIONS, tol=TOLERANCE, random_state=seed)
    return kmeans.fit(X).cluster_centers_


def _bounded_lloyd(X: Array, centres: Array) -> Array | None:
    """The iterations of `KMeans`, with Hamerly's bound. None if a cluster falls empty.

    A row's lead is how much nearer its own centre is than the next. The row cannot change its
    cluster until the centres' moves have used up that lead, and so is not measured before.
    """
    count, tolerance = len(centres), TOLERANCE * X.var(axis=0).mean()
    # With these two columns more, one matrix product gives squared distances.
    points = np.column_stack([X, np.ones(len(X)), np.vecdot(X, X)])
    labels, leads = np.zeros(len(X), np.intp), np.zeros(len(X))
    members = np.eye(count)
    totals = np.outer(members[0], points.sum(axis=0))
    for _ in range(MOST_ITERATIONS):
        factors = np.column_stack([-2 * centres, np.vecdot(centres, centres), np.ones(count)])
        doubtful = np.flatnonzero(leads <= 0)
        for start in range(0, len(doubtful), BLOCK):
            rows = doubtful[start : start + BLOCK]
            block, before = points.take(rows, axis=0), labels.take(rows)
            after, leads[rows] = _nearest(factors @ block.T, before)
            moved = np.flatnonzero(after != before)
            labels[rows[moved]] = after[moved]
            totals += (members[after[moved]] - members[before[moved]]).T @ block[moved]
        sums, sizes = totals[:, :-2], totals[:, [-2]]
        if not sizes.all():
            return None
        previous, centres = centres, sums / sizes
        moves = np.linalg.norm(centres - previous, axis=1)
        if moves @ moves <= tolerance:
            break
        leads -= (moves + moves.max()).take(labels)
    return centres


def _nearest(squares: Array, labels: Array) -> tuple[Array, Array]:
    """Each column's nearest centre and its lead, given `labels` that are mostly right already."""
    count = squares.shape[1]
    nearest, cells, columns = squares.min(axis=0), squares.ravel(), np.arange(count)
    wrong = np.flatnonzero(cells.take(labels * count + columns) > nearest)
    labels = labels.copy()
    labels[wrong] = squares.take(wrong, axis=1).argmin(axis=0)
    cells[labels * count + columns] = np.inf
    # Rounding can leave a square just below zero.
    return labels, np.sqrt(np.abs(squares.min(axis=0))) - np.sqrt(np.abs(nearest))
