"""What ingredients of `adaptive` buy on the development markets: python tuning/ablate.py caution

It prints the percent of oracle revenue that the whole policy loses on each market, and then the
factor by which that grows without each ingredient that is named.
"""

import os

# Before NumPy loads: the runs are spread over processes.
os.environ["OMP_NUM_THREADS"] = "1"

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from runs import HORIZONS, lost_share


def percent_lost(ingredients, market, repeat):
    variants = [[], *([ingredient] for ingredient in ingredients)]
    return [100 * lost_share("adaptive", {"without": off}, market, repeat) for off in variants]


def ablate(ingredients, markets, seeds, pool):
    print("market", "lost", "worst", *ingredients, sep="\t")
    log_factors = []
    for market in markets:
        runs = np.array([*pool.map(partial(percent_lost, ingredients, market), range(seeds))])
        whole, *without = runs.mean(axis=0)
        factors = np.array(without) / whole
        log_factors.append(np.log(factors))
        print(market, *np.round([whole, runs[:, 0].max(), *factors], 2), sep="\t", flush=True)
    print("geometric mean", "", "", *np.exp(np.mean(log_factors, axis=0)).round(3), sep="\t")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ingredients", nargs="*")
    parser.add_argument("--markets", nargs="+", choices=HORIZONS, default=[*HORIZONS])
    parser.add_argument("--seeds", type=int, default=2)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        ablate(arguments.ingredients, arguments.markets, arguments.seeds, pool)
