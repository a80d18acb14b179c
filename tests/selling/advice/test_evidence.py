"""A gain is shown about as soon as a plain estimate shows it, and its interval holds."""

import numpy as np
import pytest
from quotes import COLUMNS, with_outcomes
from scipy.special import ndtr

from benchmarks.log_kinds import KINDS
from benchmarks.plain_advice import logit, plain_prices
from pricelearn import fit_demand

pytestmark = pytest.mark.filterwarnings("ignore::pricelearn.DataWarning")


def test_a_gain_at_the_edge_is_as_sure_as_by_comparing_bands(rng, quick_models_here):
    quote = rng.uniform(3, 12, 20_000).round(2)
    log = with_outcomes(rng, 0.12 * np.exp(-quote / 25), quote=quote)
    fit = fit_demand(log, **COLUMNS, randomised=True)
    revenue, is_top = quote * log["won"], quote > np.quantile(quote, 0.75)
    plain_reach = 2.576 * revenue[is_top].sem() / revenue.mean()
    assert fit.verdict == "act" and fit.gain_high - fit.gain < 1.2 * plain_reach
    assert "keep a random tenth of your customers at the usual prices" in fit.reason


def test_a_few_huge_tenders_do_not_hide_a_gain(rng, quick_models_here):
    estimate = rng.lognormal(12, 2, 1500).round()
    quote = estimate * rng.uniform(0.75, 1.15, 1500)
    log = with_outcomes(rng, ndtr(np.log(estimate / quote) / 0.12) ** 4, quote=quote)
    fit = fit_demand(log.assign(e=estimate), **COLUMNS, reference_price="e", randomised=True)
    assert fit.verdict == "act"


def test_a_drop_beyond_the_range_does_not_pull_the_price_back(rng, quick_models_here):
    quote = np.where(rng.random(20_000) < 0.015, 1.2, rng.uniform(0.3, 1, 20_000)) * 50
    log = with_outcomes(rng, np.where(quote > 50, 0.02, 0.2 - quote / 1500), quote=quote)
    assert fit_demand(log, **COLUMNS).recommend({"id": 1})["price"][0] > 48.5


@pytest.mark.parametrize("seed", range(3))
def test_a_drop_within_the_range_is_not_smeared(seed, quick_models_here):
    """Few prices lie beyond it, so a plain logit predicts about as well, and prices beyond it."""
    rng = np.random.default_rng(seed)
    quote = np.where(rng.random(6000) < 0.07, rng.uniform(10, 13, 6000), rng.uniform(6, 10, 6000))
    log = with_outcomes(rng, np.where(quote > 10, 0.1, 0.27) - quote / 200, quote=quote)
    assert 9 < fit_demand(log, **COLUMNS).recommend({"id": 1})["price"][0] <= 10


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["many_products", "order_totals", "daily_counts", "tenders"])
def test_the_interval_holds_the_true_gain(kind):
    """At 99%, two misses among eight logs would happen three times in a thousand."""
    misses = 0
    for seed in range(8):
        log = KINDS[kind](np.random.default_rng(seed))
        fit = fit_demand(log.table, **COLUMNS, **{"features": log.features} | log.roles)
        gain = log.true_gain(fit.recommend(log.table)["price"].to_numpy())
        misses += not fit.gain_low <= gain <= fit.gain_high
    assert misses <= 1


@pytest.mark.slow
def test_where_sales_are_rare_it_is_no_worse_than_a_logit():
    gaps = []
    for seed in range(8):
        log = KINDS["rare_sales"](np.random.default_rng(seed))
        advised = fit_demand(log.table, **COLUMNS, features=log.features).recommend(log.table)
        plain = np.asarray(plain_prices(log.table, {"features": log.features}, logit))
        gaps.append(log.true_gain(advised["price"].to_numpy()) - log.true_gain(plain))
    assert np.mean(gaps) > -0.01
