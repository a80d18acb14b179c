"""The other published markets, at points where their definitions have closed forms."""

import numpy as np
import pytest
from scipy import stats

from pricelearn import make_market

RIPPLE = 20 * (0.2 / 9) ** 2 / np.e


@pytest.mark.parametrize(
    ("name", "x", "price", "chance"),
    [
        ("ilpr", [0.5], 0.5, 0.5),
        ("ilpr", [0.5], 0.3, stats.beta.sf(0.1, 5, 5) - RIPPLE),
        ("ilpr", [0.4], 0.6, stats.beta.sf(0.9, 5, 5) + RIPPLE),
        ("cmtdp", [1] * 8 + [9, 9], 2, 0.5),
        ("cmtdp", [1] * 10, 0.99, 1),
        ("cmtdp", [1] * 10, 3.01, 0),
        ("robust_pricing", [1, -1, 5], 0.8, 1 / (1 + np.e)),
        *(
            ("two_points", [0.5**0.5] * 2 + [0] * 3, p, q)
            for p, q in [(0.7, 1), (1, 0.5), (1.3, 0)]
        ),
        ("beta_2_2", [], 0.25, 27 / 32),
        ("smoothness_adaptive", [], 0, (1 + 0.5**0.8) / 4),
        ("smoothness_adaptive", [], 0.9, 0.25),
    ],
)
def test_the_chance_of_a_sale(name, x, price, chance):
    market = make_market(name)
    assert market.contexts(np.random.default_rng(0), 3).shape == (3, len(x))
    assert market.sale_probability(np.array([x], float), np.array([price])) == pytest.approx(chance)
