"""How a policy's cost grows with the horizon, on the paper's market."""

from benchmarks.measure import isolated
from pricelearn import make_market, make_policy, simulate


def seconds(name, horizon):
    policy = make_policy(name, n_features=3, price_max=6.5, seed=1)
    return simulate(make_market("paper"), policy, horizon, 0).seconds


def growth():
    for name in ("adaptive", "tdnn"):
        base = None
        for horizon in (51_000, 510_000):
            spent, peak = isolated(seconds, name, horizon)
            base = base or spent
            yield {
                "policy": name,
                "T": horizon,
                "seconds": spent,
                "ratio": spent / base,
                "peak MB": peak,
            }
