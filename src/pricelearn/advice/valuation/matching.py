"""The rows that were quoted nearly a rule's price, and how many offers each stands for."""

from typing import NamedTuple

import numpy as np

from pricelearn.advice.valuation.propensity import estimated_chances
from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.logs.groups import FEWEST_GROUPS
from pricelearn.logs.log import Log
from pricelearn.pricing.quoted import TRIM, Range

# A price is near the rule's within this share of the customer's range, times n^(-1/4).
WINDOW = 0.4
# A price between two rungs can be valued if both are within this share of the range.
WIDEST_WINDOW = 0.1
# A window is widened by these factors until it holds this share of what even prices would give.
WIDENINGS, FULL_ENOUGH = (1, 2, 3), 0.25
MOST_UNSUPPORTED = 0.02
FEWEST_OFFERS, FEWEST_AT_EDGE = 30, 40
# Prices count as the same within this share; as shares of a reference price, within the second.
SAME, SAME_SHARE = 1e-6, 1e-3


class UnsupportedError(InputError):
    """The log holds too few prices like a rule's."""


class Line(NamedTuple):
    """A weighted line through the errors. Read at the rule's price, it stays true at an edge."""

    rows: Array  # those that it corrects
    near: Array  # those that it is fitted to
    design: Array
    solver: Array  # from their errors to its intercept and slope


class Matches(NamedTuple):
    lines: list[Line]
    weights: Array  # how many of the log's offers each row stands for
    unsupported: Array  # the rows whose target has no evidence
    effective_offers: float
    effective_groups: float


class Windows(NamedTuple):
    """All are shares of the reference price."""

    targets: Array
    reach: Array  # how far from its target a price counts as near
    quoted: Range
    unsupported: Array


def match(log: Log, folds: list[Array], prices: Array) -> Matches:
    windows = _windows(log, prices)
    if not len(log.rungs):
        windows = _widened(windows, log)
    offsets = (log.shares - windows.targets) / windows.reach
    near = (np.abs(offsets) <= 1) & ~windows.unsupported
    _check_support(log, near * log.offers)
    inverse_chances = log.offers * near / _chances_of_being_near(log, folds, windows, near)
    lines, weights = [], np.zeros(len(log))
    for rows in _strata(windows, near):
        line = _line(rows, rows & near, offsets, inverse_chances)
        weights[line.near] = log.offers[rows].sum() * line.solver[0]
        lines.append(line)
    # A few large orders can outweigh many small ones.
    effective = _check_support(log, weights * log.customers.reference)
    return Matches(lines, weights, windows.unsupported, *effective)


def _widened(windows: Windows, log: Log) -> Windows:
    """Where each product has a few prices of its own, a narrow window can fall between them."""
    distances = np.abs(log.shares - windows.targets) / windows.reach
    if_even = 2 * WINDOW * len(log) ** -0.25
    for factor in WIDENINGS:
        if np.mean(distances <= 0.75 * factor) >= FULL_ENOUGH * if_even:
            break
    return windows._replace(reach=factor * windows.reach)


def _line(rows: Array, near: Array, offsets: Array, weights: Array) -> Line:
    design = np.column_stack([np.ones(near.sum()), offsets[near]])
    if design[:, 1].std() <= 0.1:
        design[:, 1] = 0
    weighted = design.T * weights[near]
    return Line(rows, near, design, np.linalg.pinv(weighted @ design) @ weighted)


def _windows(log: Log, prices: Array) -> Windows:
    reference, rungs = log.customers.reference, log.rungs
    quoted = Range(*(ends / reference for ends in log.customers.quoted))
    targets, (low, high, _) = prices / reference, quoted
    same = SAME_SHARE if log.roles.reference_price else SAME
    span = np.minimum(high - low, targets * np.log(high / low))
    reach = np.maximum(WINDOW * len(log) ** -0.25 * span, same * np.maximum(targets, low))
    outside = (targets < low - reach - TRIM * span) | (targets > high + reach + TRIM * span)
    if log.propensities is not None and len(rungs):
        # The propensities themselves show whether a rung had a chance, however seldom it was drawn.
        outside[outside] = ~np.isclose(targets[outside, None], rungs, same, 0).any(axis=1)
    if outside.mean() > MOST_UNSUPPORTED:
        row = int(outside.argmax())
        ends = log.customers.quoted.low[row], log.customers.quoted.high[row]
        raise UnsupportedError(
            f"for {outside.mean():.0%} of customers its price is outside the range that similar "
            f"customers were quoted: in row {log.rows[row]} it is {prices[row]:.4g}, "
            f"and the range is {ends[0]:.4g} to {ends[1]:.4g}"
        )
    windows = Windows(targets, reach, quoted, outside)
    return _on_ladder(windows, log, same) if len(rungs) else windows


def _on_ladder(windows: Windows, log: Log, same: float) -> Windows:
    """A target between two close rungs is judged by both."""
    (targets, reach, quoted, outside), rungs = windows, log.rungs
    above = np.searchsorted(rungs, targets).clip(max=len(rungs) - 1)
    distances = np.abs(rungs[[np.maximum(above - 1, 0), above]] - targets)
    on_rung = distances.min(axis=0) <= same * targets
    to_both = distances.max(axis=0) * (1 + SAME)
    between = ~on_rung & (to_both > WIDEST_WINDOW * (quoted.high - quoted.low))
    if (between | outside).mean() > MOST_UNSUPPORTED:
        listed = ", ".join(f"{rung:g}" for rung in rungs[:12]) + ", ..." * (len(rungs) > 12)
        raise UnsupportedError(
            f"the log's prices form a ladder ({listed}), and for {between.mean():.0%} of customers "
            f"its price, such as {targets[between.argmax()]:.4g}, is between widely spaced rungs"
        )
    if log.propensities is not None:
        reach = same * targets
    reach = np.where(on_rung, reach, np.maximum(reach, to_both))
    return Windows(targets, reach, quoted, outside | between)


def _chances_of_being_near(log: Log, folds: list[Array], windows: Windows, near: Array) -> Array:
    if log.propensities is not None and len(log.rungs):
        return _chances_on_ladder(log, log.propensities, windows, near)
    if log.propensities is not None:
        chances = _chances_from_densities(log.propensities * log.customers.reference, windows)
        # They do not add up where they are chances among each customer's own few prices.
        if _add_up(near / chances):
            return chances
    return estimated_chances(log, windows.targets, windows.quoted, near, folds)


def _chances_from_densities(densities: Array, windows: Windows) -> Array:
    """A density is taken to hold over the window's part of the range."""
    targets, reach, (low, high, _), _ = windows
    trimmed = TRIM * (high - low)
    first = np.maximum(targets - reach, low - trimmed)
    last = np.minimum(targets + reach, high + trimmed)
    return densities * np.maximum(last - first, reach / 2)


def _chances_on_ladder(log: Log, propensities: Array, windows: Windows, near: Array) -> Array:
    if propensities.max() > 1:
        raise UnsupportedError("on a ladder the propensities are chances, but some are above 1")
    first = np.searchsorted(log.rungs, windows.targets - windows.reach)
    end = np.searchsorted(log.rungs, windows.targets + windows.reach, "right")
    chances = propensities * np.maximum(end - first, 1)
    if not _add_up(weights := near / chances):
        raise UnsupportedError(
            f"by the propensities, the rows quoted its price stand for {weights.mean():.0%} of the "
            "customers and not for all: the propensities are wrong, or some had no chance of it"
        )
    return chances


def _add_up(weights: Array) -> bool:
    return bool(abs(weights.mean() - 1) <= max(0.1, 4 * weights.std() / len(weights) ** 0.5))


def _strata(windows: Windows, near: Array) -> list[Array]:
    """The rows whose windows are cut off at the bottom, those at the top, and the others."""
    targets, reach, quoted, unsupported = windows
    bottom = ~unsupported & (targets - reach / 2 < quoted.low)
    top = ~unsupported & ~bottom & (targets + reach / 2 > quoted.high)
    strata = [bottom, top, ~unsupported & ~bottom & ~top]
    strata.sort(key=lambda rows: -(rows & near).sum())
    # A small stratum joins the largest.
    large = [rows for rows in strata[1:] if (rows & near).sum() >= FEWEST_AT_EDGE]
    return [~unsupported & ~np.any(large, axis=0), *large]


def _check_support(log: Log, weights: Array) -> tuple[float, float]:
    """The numbers of equally weighted offers, and groups, that would be as precise."""
    total = float(weights.sum()) ** 2
    offers = total / (np.sum(weights**2 / log.offers) + 1e-300)
    groups = total / (np.sum(np.bincount(log.groups, weights) ** 2) + 1e-300)
    if offers < FEWEST_OFFERS:
        raise UnsupportedError(
            f"in effect only {offers:.0f} offer(s) were made at or near its prices, and an "
            f"interval needs {FEWEST_OFFERS}"
        )
    if groups < FEWEST_GROUPS:
        raise UnsupportedError(
            f"the offers at or near its prices come in effect from only {groups:.0f} customer(s), "
            f"days or rows, and an interval needs {FEWEST_GROUPS}"
        )
    return float(offers), float(groups)
