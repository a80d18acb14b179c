"""How often the intervals of `evaluate` cover, and how often a page claims a false gain."""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.special import expit, softmax

from pricelearn import InputError, evaluate
from pricelearn.selling.advice.analysis import analyse
from pricelearn.selling.advice.single_price import best_single_price
from pricelearn.selling.advice.valuation.value import Valuation
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import LimitSettings, Roles
from pricelearn.selling.logs.sales.selection import Selection, select_model
from pricelearn.selling.pricing.quoted import LIGHT_TRIM

LOGS, NULL_LOGS, ROWS = 200, 60, 5000
# The intervals were developed on seeds below these.
SEEDS = range(1000, 1000 + LOGS)
FEATURES, RUNGS = ["a", "b", "c"], np.arange(20.0, 61, 8)
# The logged prices, the rule, whether propensities are given, and whether the model is wrong.
CASES = [
    ("ladder", "inside", True, True),
    ("ladder", "inside", False, True),
    ("ladder", "inside", False, False),
    ("continuous", "inside", True, True),
    ("continuous", "inside", False, True),
    ("continuous", "at the edge", False, True),
    ("continuous", "inside", False, False),
]
RULES = {
    ("ladder", "inside"): lambda x: np.where(x["b"] > 0.5, 44.0, 36.0),
    ("continuous", "inside"): lambda x: np.asarray(36 + 4 * x["a"] + 4 * x["b"]),
    ("continuous", "at the edge"): lambda x: np.asarray(1.34 * (32 + 14 * x["a"])),
}


class Blind(Selection):
    """A demand model that ignores both the features and the price."""

    def __init__(self, selection):
        self.log, self.folds = selection.log, selection.folds

    def held_out_sales(self, prices):
        return np.full(len(prices), 0.5)


def customers(rng, n):
    return pd.DataFrame(rng.random((n, 3)), columns=FEATURES)


def chances(x, prices):
    return expit((28 + 22 * x["a"] + 14 * x["b"] * x["c"] - prices) / 5)


def logged(rng, kind):
    """Either way, the customers who would pay more tend to be quoted more."""
    x = customers(rng, ROWS)
    if kind == "ladder":
        odds = softmax(np.outer(x["a"] - 0.5, RUNGS - 40) / 7, axis=1)
        rung = (odds.cumsum(axis=1)[:, :-1] < rng.random((ROWS, 1))).sum(axis=1)
        quote, chance = RUNGS[rung], odds[np.arange(ROWS), rung]
    else:
        usual = 32 + 14 * x["a"]
        quote, chance = usual * rng.uniform(0.65, 1.35, ROWS), 1 / (0.7 * usual)
    return x.assign(quote=quote, chance=chance, won=rng.random(ROWS) < chances(x, quote))


def estimate(seed, kind, place, given, wrong):
    table, rule = logged(np.random.default_rng(seed), kind), RULES[kind, place]
    propensity = "chance" if given else None
    with warnings.catch_warnings(action="ignore"):
        try:
            if not wrong:
                return evaluate(table, rule, price="quote", accepted="won", features=FEATURES)
            roles = Roles(price="quote", accepted="won", features=FEATURES, propensity=propensity)
            log = read_log(table, roles, LimitSettings(), {}, LIGHT_TRIM)
            valuation = Valuation(
                Blind(select_model(log, ["logistic"])), rule(table.iloc[log.rows])
            )
            return valuation.margin().interval(log, 0.95)
        except InputError:
            return np.nan, np.nan, np.nan


def intervals():
    many = customers(np.random.default_rng(LOGS), 4_000_000)
    with ProcessPoolExecutor() as pool:
        for kind, place, given, wrong in CASES:
            prices = RULES[kind, place](many)
            truth = np.mean(prices * chances(many, prices))
            runs = [pool.submit(estimate, seed, kind, place, given, wrong) for seed in SEEDS]
            value, low, high = pd.DataFrame([tuple(run.result()) for run in runs]).dropna().T.values
            yield {
                "logged prices": kind,
                "rule": place,
                "propensities": "logged" if given else "estimated",
                "demand model": "wrong" if wrong else "chosen",
                "refused": LOGS - len(value),
                "covered": f"{np.mean((low <= truth) & (truth <= high)):.1%}",
                "bias": f"{np.mean(value) / truth - 1:+.1%}",
                "half-width": f"{np.mean(high - low) / 2 / truth:.1%}",
            }


def claims(seed):
    """Features mean nothing, and every logged price earns the same: demand is 10 / price."""
    rng = np.random.default_rng(seed)
    table = customers(rng, ROWS // 2).assign(quote=rng.uniform(15, 30, ROWS // 2))
    table["won"] = rng.random(len(table)) < 10 / table["quote"]
    roles = Roles(price="quote", accepted="won", features=FEATURES, randomised=True)
    analysis = analyse(read_log(table, roles, LimitSettings(), {}))
    gains = analysis.gains
    single = gains and best_single_price(analysis, gains)
    return analysis.assessment.verdict == "act", bool(single and single.advice_gain.low > 0)


def false_gains():
    with ProcessPoolExecutor() as pool:
        logged, single = np.sum(list(pool.map(claims, range(NULL_LOGS))), axis=0).tolist()
    yield {
        "logs": NULL_LOGS,
        "gain claimed over the logged prices": logged,
        "over a single price": single,
    }
