"""The price test that would show whether a limited price should move further."""

from typing import NamedTuple

import numpy as np

from pricelearn.advice.choice import Choice
from pricelearn.core.arrays import Array
from pricelearn.offers.quoted import TRIM

STEP = 0.15
# A two-sided test at 5%, with a power of 80%.
Z_SUM = 1.96 + 0.84


class PriceTest(NamedTuple):
    upwards: bool
    share: float  # of customers, who are limited on this side
    price: float  # their median recommended price
    trial: float
    accepted: float
    break_even: float  # the share that must accept the trial price for it to earn the same
    offers: int  # at each of the two prices


def price_tests(choice: Choice, costs: Array) -> list[PriceTest]:
    """Each is sized to tell an unchanged acceptance from the one that breaks even."""
    tests = []
    for side in (1, -1):
        rows = (choice.edges == side) | (choice.edges == 2 * side)
        if not rows.any():
            continue
        prices, chances = choice.prices[rows], np.clip(choice.chances[rows], 0.005, 0.995)
        margins = prices - costs[rows]
        # Going down, the step is a share of the margin, so that no trial is below cost.
        trials = prices + STEP * (prices if side > 0 else -margins)
        now = float(chances.mean())
        even = now * (margins @ chances) / max((trials - costs[rows]) @ chances, 1e-300)
        even = min(float(even), 1.0)
        offers = Z_SUM**2 * (now * (1 - now) + even * (1 - even)) / max((now - even) ** 2, 1e-12)
        middle = float(np.median(prices)), float(np.median(trials))
        # Fewer would be trimmed from the range as a thin tail.
        rounded = int(float(f"{max(offers, 30, 2 * TRIM * rows.sum()):.2g}"))
        tests.append(PriceTest(side > 0, float(rows.mean()), *middle, now, even, rounded))
    return tests
