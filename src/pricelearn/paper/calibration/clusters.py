"""The centres of K-means clusters."""

import numpy as np
from sklearn.cluster import KMeans, kmeans_plusplus

from pricelearn.core.arrays import Array
from pricelearn.paper.calibration.market import nearest_centre

# A fixed cap on Lloyd's iterations keeps the time in proportion to the rows.
MOST_ITERATIONS = 100
# As in scikit-learn, iterations stop once centres move by less than this share of the variance.
TOLERANCE = 1e-4
# From this many rows on, measuring every row in every iteration would be most of a calibration.
MANY_ROWS = 50_000
BLOCK = 4096
# In single precision, a squared distance is off by less than this share of the largest.
ROUNDING = 1e-5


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
    rough_points, error = points.astype(np.float32), float(ROUNDING * points[:, -1].max())
    labels, leads = nearest_centre(X, centres), np.zeros(len(X), np.float32)
    totals = np.array([np.bincount(labels, column, count) for column in points.T]).T
    members = np.eye(count)
    for _ in range(MOST_ITERATIONS):
        factors = np.column_stack([-2 * centres, np.vecdot(centres, centres), np.ones(count)])
        doubtful = np.flatnonzero(leads <= 0)
        measured = _leads(factors, rough_points, labels, doubtful, error)
        leads[doubtful] = measured
        # Only these rows can move, and double precision says where to.
        rows = doubtful[measured <= 0]
        block, before = points.take(rows, axis=0), labels[rows]
        labels[rows] = after = (block @ factors.T).argmin(axis=1)
        totals += (members[after] - members[before]).T @ block
        sums, sizes = totals[:, :-2], totals[:, [-2]]
        if not sizes.all():
            return None
        previous, centres = centres, sums / sizes
        moves = np.linalg.norm(centres - previous, axis=1)
        if moves @ moves <= tolerance:
            break
        leads -= (moves + moves.max()).astype(np.float32).take(labels)
    return centres


def _leads(factors: Array, points: Array, labels: Array, rows: Array, error: float) -> Array:
    """The least that each of these rows' leads can be, if squared distances have this error."""
    factors, leads = factors.astype(np.float32), np.empty(len(rows), np.float32)
    for start in range(0, len(rows), BLOCK):
        block = rows[start : start + BLOCK]
        squares = factors @ points.take(block, axis=0).T
        cells, own_cells = squares.ravel(), labels.take(block) * len(block) + np.arange(len(block))
        own = cells.take(own_cells) + error
        cells[own_cells] = np.inf
        other = np.maximum(squares.min(axis=0) - error, 0)
        leads[start : start + BLOCK] = np.sqrt(other) - np.sqrt(own)
    return leads
