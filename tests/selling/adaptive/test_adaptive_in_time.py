"""The adaptive policy as time passes: drift, the order of outcomes, and what it keeps."""

import copy
import warnings

import numpy as np
import pytest
from project import REFERENCE
from scipy.special import ndtr

from pricelearn import DataWarning, load, make_policy, simulate
from pricelearn.comparison.markets.trade import CurveMarket, DriftingMarket
from pricelearn.core.storage import read_archive
from pricelearn.selling.demand import history, learner
from pricelearn.simulation.loop import draw_customers, play
from pricelearn.simulation.oracle import best_prices, oracle_revenue

STORED = REFERENCE / "format1"
STEADY = CurveMarket(
    2,
    12,
    lambda rng, n: rng.random((n, 2)),
    lambda X, prices: ndtr((4 + 2 * X[:, 0] + X[:, 1] ** 2 - prices) / 0.4),
)
X = np.random.default_rng(0).random((300, 2))
BEST = best_prices(STEADY, X)[0]
LEVELS = {
    "fall": lambda t: np.where(t < 3000, 1, 0.65),
    "leap": lambda t: np.where(t < 3000, 1, 1.4),
    "rise": lambda t: 1 + t / 12_000,
    "seasons": lambda t: 1 + 0.2 * np.sin(t / 600),
}
# Policies that have met 2,500 customers. Many of the markets begin alike, and share one.
BEGUN = {}
pytestmark = pytest.mark.filterwarnings("error")


def adaptive(n_features=2, **settings):
    return make_policy("adaptive", n_features=n_features, price_max=12, seed=1, **settings)


def late_loss(market, **settings):
    """The share of revenue that is lost on the second half of 6,000 customers."""
    customers, luck = draw_customers(market, 6000, 0)
    first = customers[:2500]
    beginning = first.X.tobytes(), first.demand()(5.0).tobytes(), str(settings)
    if beginning not in BEGUN:
        BEGUN[beginning] = adaptive(market.n_features, **settings)
        play(first, luck[:2500], BEGUN[beginning])
    prices, chances, *_ = play(customers[2500:], luck[2500:], copy.deepcopy(BEGUN[beginning]))
    return 1 - prices[-3000:] @ chances[-3000:] / oracle_revenue(customers[-3000:]).sum()


def log(rng, rows=6000, level=lambda t: 1):
    contexts, prices = rng.random((rows, 2)), rng.uniform(2, 8, rows)
    chances = STEADY.sale_probability(contexts, prices / level(np.arange(rows)))
    return contexts, prices, rng.random(rows) < chances


def error(policy, level=1):
    return np.abs(policy.best_price(X) / (level * BEST) - 1).mean()


class Dated(DriftingMarket):
    def __init__(self, level):
        super().__init__(STEADY, level)
        self.n_features = 3

    def arrivals(self, rng, n):
        contexts, periods = super().arrivals(rng, n)
        return np.column_stack([contexts, 45_000 + periods // 20]), periods


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("dated", [False, True])
def test_it_follows_drift(level, dated):
    market = Dated(LEVELS[level]) if dated else DriftingMarket(STEADY, LEVELS[level])
    assert late_loss(market) < 0.045


def test_the_logits_stand_aside_while_the_level_moves_and_then_return(rng):
    policy = adaptive()
    policy.update(*log(rng, 1500, lambda t: 1.3 - t / 3000))
    assert list(policy._learner.ensemble.models) == ["structural"]
    policy.update(*log(rng, 2000, lambda t: 0.8))
    assert len(policy._learner.ensemble.models) == 3


def test_without_drift_it_quotes_the_old_prices():
    assert late_loss(DriftingMarket(STEADY, LEVELS["fall"]), without=["drift"]) > 0.3


def test_a_date_that_means_nothing_costs_little():
    assert late_loss(Dated(lambda t: 1)) < 0.015


def test_a_loss_of_interest_is_not_answered_by_ever_lower_prices():
    class Cooling(DriftingMarket):
        def sale_probability(self, X, prices, periods):
            return STEADY.sale_probability(X, prices) * np.where(periods < 2500, 1, 0.5)

    assert late_loss(Cooling(STEADY, None)) < 0.08


@pytest.mark.parametrize("start", [0, 1000, 4000])
def test_an_outage_leaves_no_trace(start, rng, tmp_path):
    policy = adaptive()
    if start:
        simulate(STEADY, policy, start, 1)
    for _ in range(150):
        contexts = rng.random((10, 2))
        policy.update(contexts, policy.price(contexts), np.zeros(10))
    policy.save(tmp_path / "policy")
    run = simulate(STEADY, load(tmp_path / "policy"), 1500, 0)
    assert run.regret.sum() / run.oracle_revenue.sum() < (0.04 if start else 0.1)


def test_prices_come_back_after_an_outage_at_the_floor(rng):
    policy = adaptive(price_floor=3)
    for now in range(0, 2400, 10):
        contexts = rng.random((10, 2))
        prices = policy.price(contexts)
        sold = rng.random(10) < STEADY.sale_probability(contexts, prices)
        policy.update(contexts, prices, sold & (not 1000 <= now < 1500))
    assert error(policy) < 0.08


def test_a_deep_fall_is_no_outage():
    assert late_loss(DriftingMarket(STEADY, lambda t: np.where(t < 2500, 1, 0.15))) < 0.03


@pytest.mark.parametrize("stretch", ["price", "weekend"])
def test_a_log_that_comes_in_days_is_still_read_as_time(stretch, rng):
    contexts, prices, _ = log(rng)
    periods = np.arange(len(prices))
    if stretch == "price":
        prices = prices[periods // 50]
    else:
        contexts[:, 1] = periods // 50 % 7 > 4
    chances = STEADY.sale_probability(contexts, prices / np.where(periods < 5000, 1, 0.7))
    policy = adaptive()
    policy.update(contexts, prices, rng.random(len(prices)) < chances)
    assert error(policy, 0.7) < 0.07


def test_a_log_in_date_order_ends_at_its_last_level(rng):
    policy = adaptive()
    policy.update(*log(rng, level=LEVELS["fall"]))
    assert error(policy, 0.65) < 0.03
    truth = STEADY.sale_probability(X, 3.3 / 0.65)
    assert np.abs(policy.sale_probability(X, 3.3) - truth).mean() < 0.06


@pytest.mark.parametrize("key", ["feature", "group", "price", "outcome"])
def test_a_sorted_log_is_not_read_as_drift(key, rng):
    contexts, prices, sold = log(rng)
    keys = {"feature": contexts[:, 0], "group": contexts[:, 0] < 0.5, "price": prices}
    order = np.argsort(keys.get(key, sold), kind="stable")
    policy = adaptive()
    policy.update(contexts[order], prices[order], sold[order])
    assert error(policy) < 0.025


@pytest.mark.parametrize("days", [1, 8])
@pytest.mark.parametrize("first", [True, False])
def test_sales_and_refusals_may_be_reported_apart(days, first, rng):
    policy = adaptive()
    for _ in range(days):
        contexts, prices, sold = log(rng, 6000 // days)
        for rows in (sold == first, sold != first):
            policy.update(contexts[rows], prices[rows], sold[rows])
    assert error(policy) < 0.03


@pytest.fixture
def small_history(monkeypatch):
    monkeypatch.setattr(history, "THINNED_ROWS", 1600)
    for module in (history, learner):
        monkeypatch.setattr(module, "MOST_ROWS", 2000)


@pytest.mark.parametrize("calls", [1, 60])
def test_what_is_kept_is_bounded(calls, small_history, rng, tmp_path):
    policy = adaptive()
    for _ in range(calls):
        policy.update(*log(rng, 6000 // calls))
    policy.save(tmp_path / "policy")
    assert 1600 <= len(read_archive(tmp_path / "policy", "policy")[1]["history"]) <= 2000
    assert error(policy) < 0.03


def test_a_policy_of_format_1_keeps_its_settings_and_much_the_same_best_prices():
    policy = load(STORED / "adaptive_trained.npz")
    recorded = np.load(STORED / "adaptive_trained_best_prices.npz")
    settings = policy.settings
    assert (settings.price_floor, settings.price_cap, settings.without) == (0.2, 5, ("caution",))
    # A customer in a far corner may lie outside the range that this short log has quoted.
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        gaps = np.abs(policy.best_price(recorded["X"]) - recorded["best"])
    assert gaps.mean() < 0.025 * recorded["best"].mean()


def test_a_policy_of_format_1_keeps_every_offer_however_many(small_history, tmp_path):
    old = read_archive(STORED / "adaptive_trained.npz", "policy")[1]["log"]
    policy = load(STORED / "adaptive_trained.npz")
    policy.save(tmp_path / "policy")
    kept = read_archive(tmp_path / "policy", "policy")[1]["history"]
    np.testing.assert_allclose(kept[:, :5], old * [1, 1, 1, 6.5, 1])
    policy.update(old[:1, :3], [1], [1])
    assert np.isfinite(policy.price(old[:5, :3])).all()
