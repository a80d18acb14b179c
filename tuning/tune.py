"""Grid search for a rival's defaults on the development markets: python tuning/tune.py zooming

Prints each setting's geometric mean, over markets, of regret as a share of oracle revenue.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from markets import FIRST_SEED, MARKETS

from pricelearn import make_policy, simulate

HORIZON = 51_000
USED = ["valley", "plane", "ledges", "twins", "tail"]
# The last round of each search; earlier, coarser rounds led here.
GRIDS = {
    "zooming": {"confidence": [0.015, 0.03], "lipschitz": [4, 12], "split": [0.1, 0.2]},
    "abe": {"curvature": [2, 4], "width": [0.025, 0.04, 0.06]},
    "separable": {"bin_factor": [0.8, 1.2], "experiment_factor": [0.1, 0.3]},
    "explore-then-ucb": {"exploration_factor": [0.4, 1], "cell_factor": [2, 4]},
    "rmlp2-published": {"penalty": [0, 0.02], "bound": [30, 100]},
    "forest": {"leaf_factor": [1, 2]},
}


def lost_share(name, settings, market_name):
    market = MARKETS[market_name]
    policy = make_policy(
        name, n_features=market.n_features, price_max=market.price_max, seed=0, **settings
    )
    run = simulate(market, policy, HORIZON, FIRST_SEED)
    return run.regret.sum() / run.oracle_revenue.sum()


def main(name):
    grid = GRIDS[name]
    with ProcessPoolExecutor() as pool:
        trials = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
        jobs = [[pool.submit(lost_share, name, trial, m) for m in USED] for trial in trials]
        for trial, futures in zip(trials, jobs, strict=True):
            shares = np.array([future.result() for future in futures])
            print(f"{np.exp(np.log(shares).mean()):.3f}", name, trial, shares.round(3), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
