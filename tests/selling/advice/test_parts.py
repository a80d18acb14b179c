"""The matching and the choice of price, each on its own and with a model that is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from quotes import COLUMNS, with_outcomes

from pricelearn.selling.advice.caution import Caution
from pricelearn.selling.advice.choice import choose
from pricelearn.selling.advice.valuation.matching import match
from pricelearn.selling.logs.customers import Customers
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.pricing.limits import Limits
from pricelearn.selling.pricing.quoted import Range


def matched(rng, quote, target, errors):
    table = with_outcomes(rng, np.full(len(quote), 0.5), quote=quote)
    log = read_log(table, Roles(**COLUMNS), LimitSettings(), {})
    folds = np.array_split(np.arange(len(log)), 3)
    noisy = errors(log.prices) + rng.normal(0, 0.5, len(log))
    selection = SimpleNamespace(log=log, folds=folds, errors=noisy)
    return log.prices, match(selection, np.full(len(log), target)).weights


def test_on_a_ladder_only_the_rung_itself_is_matched(rng):
    prices, weights = matched(rng, np.resize([10.0, 20, 30, 40], 2000), 40, np.zeros_like)
    np.testing.assert_allclose(weights, np.where(prices == 40, 4, 0))


def test_a_model_that_fits_gets_a_plain_band(rng):
    prices, weights = matched(rng, rng.uniform(10, 40, 3000), 39, np.zeros_like)
    assert np.mean(weights > 0) == pytest.approx(1 / 3, abs=0.03) and prices[weights > 0].min() > 28
    assert np.ptp(weights[weights > 0]) < 1e-9 and weights.sum() == pytest.approx(3000)


def test_a_model_whose_errors_tilt_is_read_at_the_price_itself(rng):
    prices, weights = matched(rng, rng.uniform(10, 40, 3000), 39.3, lambda prices: prices / 10)
    assert np.mean(weights != 0) < 0.1
    assert np.average(prices, weights=weights) == pytest.approx(39.3)


class Exponential:
    """The best price is the cost plus 20."""

    def sales(self, customers, prices):
        return np.exp(-prices / 20)


@pytest.mark.parametrize(
    ("cost", "cap", "ladder", "gaps", "price", "limited"),
    [
        (5, np.inf, None, [], 25, False),
        (30, np.inf, None, [], 40, True),
        (5, 22, None, [], 22, False),
        (5, np.inf, [12, 28, 70], [], 28, True),
        (5, np.inf, None, [[18, 27]], 27, True),
        (60, np.inf, None, [], 60, True),
    ],
)
def test_the_choice_stays_where_there_is_evidence(cost, cap, ladder, gaps, price, limited):
    quoted = Range(*np.array([[10.0], [40], [20]]))
    customer = Customers(np.zeros((1, 1)), np.empty((1, 0), int), np.ones(1), quoted)
    caution = Caution(np.empty(0), np.empty(0), np.array(gaps), np.zeros(1), np.ones(1), 0, 0)
    choice = choose(Exponential(), customer, Limits.of(1, [], [cap], cost, ladder), caution)
    assert choice.prices[0] == pytest.approx(price, rel=0.015) and choice.limited[0] == limited
