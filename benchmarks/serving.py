"""The adaptive policy in service: one quote, the pauses in `update`, and a large log."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.special import expit

from benchmarks.measure import isolated, timed
from pricelearn import make_policy

FEATURES = 10


def outcomes(rng, X, prices):
    mean = 3 + X[:, 0] + X[:, 1] * X[:, 2] + np.sin(3 * X[:, 3])
    return rng.random(len(X)) < expit((mean - prices) / 0.25)


def serve(rows, batch):
    rng = np.random.default_rng(0)
    policy = make_policy("adaptive", n_features=FEATURES, price_max=8, seed=0)
    pauses = []
    for _ in range(rows // batch):
        X = rng.random((batch, FEATURES))
        prices = rng.uniform(0, 8, batch) if batch == rows else policy.price(X)
        pauses.append(timed(policy.update, X, prices, outcomes(rng, X, prices))[0])
    quotes = [timed(policy.price, x)[0] for x in rng.random((1000, 1, FEATURES))]
    with tempfile.TemporaryDirectory() as folder:
        policy.save(path := Path(folder, "policy.npz"))
        size = path.stat().st_size / 1e6
    return {
        "longest update, s": max(pauses),
        "one quote, ms": 1e3 * np.median(quotes),
        "file MB": size,
    }


def costs():
    for rows, batch in [(1_000_000, 1_000_000), (150_000, 100), (450_000, 100)]:
        measured, peak = isolated(serve, rows, batch)
        yield {"outcomes": rows, "outcomes per update": batch, **measured, "peak MB": peak}
