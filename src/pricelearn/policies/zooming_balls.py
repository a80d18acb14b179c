"""The searches over balls that contextual zooming makes for every customer, compiled."""

import numpy as np
from numba import njit

from pricelearn.arrays import Array

RADIUS, PLAYS, REWARD = -3, -2, -1
# A ball's domain is probed at this many evenly spaced prices, shifted at random.
PROBES = 64
# With many features nearly every customer would open a ball, and each search would slow.
MOST_BALLS = 3000


@njit(cache=True)
def _distance(a: Array, b: Array, dimensions: int, enough: float) -> float:
    """The max-norm distance, or anything above `enough` once it is known to exceed that."""
    largest = 0.0
    for j in range(dimensions):
        largest = max(largest, abs(a[j] - b[j]))
        if largest > enough:
            break
    return largest


@njit(cache=True)
def choose_prices(balls: Array, U: Array, draws: Array, width: float, lipschitz: float) -> Array:
    d = U.shape[1]
    radii, plays = balls[:, RADIUS], balls[:, PLAYS]
    bounds = (
        balls[:, REWARD] / np.maximum(plays, 1) + lipschitz * radii + width / np.sqrt(1 + plays)
    )
    indices = np.full(len(balls), np.nan)
    prices = np.empty(len(U))
    for row in range(len(U)):
        probes = (np.arange(PROBES) + draws[row, 0]) / PROBES
        near = [
            b for b in range(len(balls)) if _distance(balls[b], U[row], d, radii[b]) <= radii[b]
        ]
        smallest = np.full(PROBES, np.inf)
        for b in near:
            for i in range(PROBES):
                if abs(probes[i] - balls[b, d]) <= radii[b]:
                    smallest[i] = min(smallest[i], radii[b])
        best = -np.inf
        for b in near:
            domain = [
                probes[i]
                for i in range(PROBES)
                if smallest[i] == radii[b] and abs(probes[i] - balls[b, d]) <= radii[b]
            ]
            # A ball's own bound caps its index, which spares most balls the search below.
            if len(domain) == 0 or lipschitz * radii[b] + bounds[b] <= best:
                continue
            if np.isnan(indices[b]):
                least = bounds[b]
                for other in range(len(balls)):
                    if bounds[other] < least:
                        enough = (least - bounds[other]) / lipschitz
                        gap = _distance(balls[b], balls[other], d + 1, enough)
                        least = min(least, bounds[other] + lipschitz * gap)
                indices[b] = lipschitz * radii[b] + least
            if indices[b] > best:
                best, prices[row] = indices[b], domain[int(draws[row, 1] * len(domain))]
    return prices


@njit(cache=True)
def record_rewards(
    balls: Array, points: Array, rewards: Array, patience: float
) -> Array:
    """Credit every ball whose domain holds the point, and open a ball where one is settled."""
    size = points.shape[1]
    for row in range(len(points)):
        point = points[row]
        holders = [
            b
            for b in range(len(balls))
            if _distance(balls[b], point, size, balls[b, RADIUS]) <= balls[b, RADIUS]
        ]
        radius = min([balls[b, RADIUS] for b in holders])
        settled = True
        for b in holders:
            if balls[b, RADIUS] == radius:
                balls[b, PLAYS] += 1
                balls[b, REWARD] += rewards[row]
                settled &= (1 + balls[b, PLAYS]) * radius**2 >= patience
        if settled and len(balls) < MOST_BALLS:
            child = np.append(point, np.array([radius / 2, 0.0, 0.0]))
            balls = np.vstack((balls, child.reshape(1, -1)))
    return balls
