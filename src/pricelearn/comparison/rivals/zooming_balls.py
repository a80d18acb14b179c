"""The searches over balls that contextual zooming makes for every customer, compiled.

`balls` has a column per ball: its centre in (x, p), then its radius, plays and summed reward.
"""

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled, helper

RADIUS, PLAYS, REWARD = -3, -2, -1
# A ball's domain is probed at this many evenly spaced prices, shifted at random.
PROBES = 64
# With many features nearly every customer would open a ball, and each search would slow.
MOST_BALLS = 3000


@helper
def _measure(balls: Array, point: Array, distances: Array) -> None:
    """From each centre, in the max norm, over as many coordinates as `point` has."""
    for b in range(len(distances)):
        distances[b] = 0.0
    for j in range(len(point)):
        centres, value = balls[j], point[j]
        for b in range(len(distances)):
            gap = abs(centres[b] - value)
            distances[b] = gap if gap > distances[b] else distances[b]


@helper
def _find_holders(balls: Array, point: Array, distances: Array, holders: Array) -> int:
    """List the balls that hold the point, and return how many do."""
    _measure(balls, point, distances)
    radii, count = balls[RADIUS], 0
    for b in range(len(distances)):
        holders[count] = b
        count += distances[b] <= radii[b]
    return count


@helper
def _upper_bounds(balls: Array, width: float, slack: float) -> Array:
    bounds = np.empty(balls.shape[1])
    for b in range(len(bounds)):
        plays = balls[PLAYS, b]
        # A new ball is tried before its bound can hold its neighbours down.
        mean = balls[REWARD, b] / plays if plays > 0 else 1.0
        bounds[b] = mean + slack * balls[RADIUS, b] + width / np.sqrt(1 + plays)
    return bounds


@helper
def _tightest_bound(
    balls: Array, ball: int, bounds: Array, lipschitz: float, distances: Array
) -> float:
    """The least of all balls' bounds, each loosened by its distance from this ball."""
    _measure(balls, balls[:RADIUS, ball], distances)
    least = np.inf
    for b in range(len(bounds)):
        if bounds[b] + lipschitz * distances[b] < least:
            least = bounds[b] + lipschitz * distances[b]
    return least


@compiled
def choose_prices(
    balls: Array, U: Array, draws: Array, width: float, slack: float, lipschitz: float
) -> Array:
    radii, centre_prices = balls[RADIUS], balls[U.shape[1]]
    bounds = _upper_bounds(balls, width, slack)
    distances, caps = np.empty(len(radii)), np.empty(len(radii))
    near = np.empty(len(radii), np.int64)
    probes, smallest, domain = np.empty(PROBES), np.empty(PROBES), np.empty(PROBES)
    prices = np.empty(len(U))
    for row in range(len(U)):
        for i in range(PROBES):
            probes[i], smallest[i] = (i + draws[row, 0]) / PROBES, np.inf
        count = _find_holders(balls, U[row], distances, near)
        for k in range(count):
            b = near[k]
            caps[k] = slack * radii[b] + bounds[b]
            for i in range(PROBES):
                if abs(probes[i] - centre_prices[b]) <= radii[b] < smallest[i]:
                    smallest[i] = radii[b]
        # A ball's own bound caps its index, so the search takes the highest cap first.
        best = -np.inf
        for k in np.argsort(-caps[:count]):
            if caps[k] <= best:
                break
            b, size = near[k], 0
            for i in range(PROBES):
                if smallest[i] == radii[b] and abs(probes[i] - centre_prices[b]) <= radii[b]:
                    domain[size] = probes[i]
                    size += 1
            if size:
                index = slack * radii[b] + _tightest_bound(balls, b, bounds, lipschitz, distances)
                if index > best:
                    best, prices[row] = index, domain[int(draws[row, 1] * size)]
    return prices


@helper
def _with_new_ball(balls: Array, centre: Array, radius: float) -> Array:
    grown = np.zeros((balls.shape[0], balls.shape[1] + 1))
    for j in range(balls.shape[0]):
        for b in range(balls.shape[1]):
            grown[j, b] = balls[j, b]
    for j in range(len(centre)):
        grown[j, -1] = centre[j]
    grown[RADIUS, -1] = radius
    return grown


@compiled
def record_rewards(balls: Array, points: Array, rewards: Array, patience: float) -> Array:
    """Credit every ball whose domain holds the point, and open a ball where all are settled."""
    for row in range(len(points)):
        distances, holders = np.empty(balls.shape[1]), np.empty(balls.shape[1], np.int64)
        count = _find_holders(balls, points[row], distances, holders)
        radius = np.inf
        for b in holders[:count]:
            radius = min(radius, balls[RADIUS, b])
        settled = True
        for b in holders[:count]:
            if balls[RADIUS, b] == radius:
                balls[PLAYS, b] += 1
                balls[REWARD, b] += rewards[row]
                settled &= (1 + balls[PLAYS, b]) * radius**2 >= patience
        if settled and balls.shape[1] < MOST_BALLS:
            balls = _with_new_ball(balls, points[row], radius / 2)
    return balls
