"""The checks of the paper's assumptions, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, stats

from pricelearn import make_market
from pricelearn.paper.noise import BoundedNoise
from pricelearn.paper.theory import assumptions
from pricelearn.paper.theory.assumptions import examine, follows_the_model, least_phi_slope
from pricelearn.paper.theory.assumptions_table import assumptions_table
from pricelearn.paper.theory.market import smooth_market


def mean_below(t):
    """On the paper's market, where that is a ball within the cube."""
    return 4 / 3 * np.pi * (t / 2) ** 1.5 / 8


@pytest.mark.parametrize(
    ("survival", "slope"),
    [(stats.uniform(-1, 2).sf, 2), (stats.logistic.sf, 1), (BoundedNoise(0.5, 1).sf, 1.5)],
)
def test_the_least_slope_of_phi(survival, slope):
    assert least_phi_slope(survival, 6) == pytest.approx(slope, abs=0.01)


def test_the_papers_market_has_negative_valuations():
    findings, noise = examine(make_market("paper")), BoundedNoise(0.5, 1)
    below, _ = integrate.quad(lambda t: noise.pdf(np.array(t)) * mean_below(t), 0, 0.5)
    assert findings.outside == pytest.approx(below, rel=0.1)
    assert findings.bounded.least_coverage == pytest.approx(1 - mean_below(0.5), abs=0.004)
    # The highest mean allowed is 6, and its best offset is where the density is least.
    z = np.linspace(-0.5, 0.5, 100_001)
    best = z[((6 + z) * noise.sf(z)).argmax()]
    assert findings.bounded.least_density == pytest.approx(noise.pdf(best), rel=0.02)


def test_each_market_is_told_what_it_breaks(monkeypatch):
    monkeypatch.setattr(assumptions, "CUSTOMERS", 2000)
    outside_the_model = ["uneven_noise", "segments", "few_buyers", "proportional", "sudden_fall"]
    names = ["discontinuous", "two_humped", "steady", *outside_the_model]
    table_of_rows = smooth_market(2)
    table_of_rows.draw = lambda rng, n: rng.integers(50, size=(n, 2)) / 25
    markets = {"smooth": smooth_market(3), "rows": table_of_rows}
    markets |= {name: make_market(name) for name in names}
    table = assumptions_table({name: examine(market) for name, market in markets.items()})
    table.columns = ["market", "model", "range", "density", "smooth", "1", "2", "4"]
    broken = {
        row["market"]: {key for key, cell in row.items() if str(cell).partition(":")[0] == "no"}
        for row in table.to_dict("records")
    }
    unbounded = {"range", "1", "2"}
    assert broken == {
        "smooth": set(),
        "rows": {"density"},
        "discontinuous": unbounded | {"smooth"},
        "two_humped": unbounded | {"4"},
        "steady": unbounded,
        **{name: {"model"} for name in outside_the_model},
    }


@pytest.mark.filterwarnings("error")
def test_noise_with_two_values_on_a_sphere_has_no_densities():
    found = examine(make_market("two_points"))
    assert not found.has_feature_density and found.least_phi_slope < 0


@pytest.mark.filterwarnings("error")
def test_customers_without_features_share_one_noise():
    assert follows_the_model(make_market("smoothness_adaptive"))
