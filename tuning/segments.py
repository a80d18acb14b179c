"""How `adaptive` follows a change in one segment: python tuning/segments.py

On development markets, it prints the percent of oracle revenue that is lost: from all customers,
and from the segment's after the change.
"""

import os

# Before NumPy loads: the runs are spread over processes.
os.environ["OMP_NUM_THREADS"] = "1"

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from markets import FIRST_SEED
from scipy.special import ndtr

import pricelearn as pl

HORIZON, CHANGE = 9000, 5000


def flags(*shares):
    return lambda rng, n: rng.random((n, len(shares))) < shares


def regions(count, first_has_column=True):
    return lambda rng, n: np.eye(count)[rng.integers(count, size=n), 0 if first_has_column else 1 :]


def at_once(factor):
    return lambda t: np.where(t < CHANGE, 1, factor)


def slowly(factor):
    return lambda t: factor ** np.clip((t - CHANGE) / (HORIZON - CHANGE), 0, 1)


class Changing:
    """Two numeric features and some 0/1 ones, from which `segment` picks those who change."""

    price_max = 150.0

    def __init__(self, draw, level, segment=lambda X: X[:, 2] == 1, noise=5.5):
        self.draw, self.level, self.segment, self.noise = draw, level, segment, noise
        self.n_features = 2 + draw(np.random.default_rng(0), 1).shape[1]

    def arrivals(self, rng, n):
        return np.column_stack([rng.random((n, 2)), self.draw(rng, n)]), np.arange(n)

    def sale_probability(self, X, prices, periods):
        effects = 3 * np.sin(np.arange(1, self.n_features - 1) ** 2)
        mean = 38 + 14 * X[:, 0] ** 2 + 9 * np.sin(3 * X[:, 1]) + X[:, 2:] @ effects
        level = np.where(self.segment(X), self.level(periods), 1)
        return ndtr((mean - prices / level) / self.noise)


class Outage(Changing):
    """The segment cannot buy for so many periods before the change, and nothing else happens."""

    def __init__(self, draw, periods):
        super().__init__(draw, at_once(1))
        self.periods = periods

    def sale_probability(self, X, prices, periods):
        is_closed = self.segment(X) & (periods >= CHANGE - self.periods) & (periods < CHANGE)
        return super().sale_probability(X, prices, periods) * ~is_closed


def everyone(X):
    return np.ones(len(X), bool)


FEW, MANY = flags(0.12, 0.3, 0.15), flags(*np.resize([0.1, 0.5, 0.3, 0.2, 0.04], 35))
MARKETS = {
    "falls": Changing(FEW, at_once(0.75)),
    "rises": Changing(FEW, at_once(1.35)),
    "stays": Changing(FEW, at_once(1)),
    "small_falls": Changing(flags(0.03, 0.3), at_once(0.65)),
    "small_rises": Changing(flags(0.03, 0.3), at_once(1.45)),
    "half_falls": Changing(flags(0.5, 0.2), at_once(0.75), lambda X: X[:, 2] == 0),
    "sinks": Changing(FEW, slowly(0.65)),
    "climbs": Changing(FEW, slowly(1.5)),
    "noisy_falls": Changing(FEW, at_once(0.65), noise=16),
    "region_falls": Changing(regions(15), at_once(0.72)),
    "first_region_falls": Changing(regions(8, False), at_once(0.72), lambda X: ~X[:, 2:].any(1)),
    "many_stay": Changing(MANY, at_once(1)),
    "one_of_many_falls": Changing(MANY, at_once(0.72)),
    "all_of_many_fall": Changing(MANY, at_once(0.72), everyone),
    "all_of_many_climb": Changing(MANY, slowly(1.4), everyone),
    "plunges": Changing(FEW, at_once(0.4)),
    "short_outage": Outage(FEW, 150),
    "long_outage": Outage(FEW, 800),
    "outage_of_half": Outage(flags(0.5, 0.2), 500),
    "range_falls": Changing(FEW, at_once(0.7), lambda X: X[:, 0] > 0.9),
}


def percents_lost(policy, name, repeat):
    market, seed = MARKETS[name], FIRST_SEED + repeat
    told = {"n_features": market.n_features, "price_max": market.price_max, "seed": seed}
    run = pl.simulate(market, pl.make_policy(policy, **told), HORIZON, seed)
    changed = market.segment(run.features) & (np.arange(HORIZON) >= CHANGE)
    shares = [run.regret[rows].sum() / run.oracle_revenue[rows].sum() for rows in (..., changed)]
    return [100 * shares[0], 100 * shares[1], run.seconds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", nargs="+", choices=MARKETS, default=[*MARKETS])
    parser.add_argument("--policy", default="adaptive")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print(f"{'market':20}", "all", "segment", "seconds", "worst in the segment", sep="\t")
    with ProcessPoolExecutor() as pool:
        for name in arguments.markets:
            one = partial(percents_lost, arguments.policy, name)
            runs = np.array([*pool.map(one, range(arguments.seeds))])
            shown = np.round([*runs.mean(axis=0), runs[:, 1].max()], 2)
            print(f"{name:20}", *shown, sep="\t", flush=True)
