"""One seed of each study. Each gives a grid, and series on it named "quantity/estimator".

A series under another bandwidth constant than the proofs' has that constant as a third part.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pricelearn.core.arrays import Array
from pricelearn.core.storage import Job, write_archive
from pricelearn.paper.estimators.dnn import combined_weights, scale_rule
from pricelearn.paper.estimators.noise_curve import NadarayaWatson
from pricelearn.paper.estimators.ranking import rank_weighted_sums
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1
from pricelearn.paper.policies.dnn import DNNPolicy
from pricelearn.paper.policies.tdnn import TDNNPolicy
from pricelearn.paper.theory import exponents
from pricelearn.paper.theory.market import HALF_WIDTH, SIDE, TOP_PRICE, explore, smooth_market
from pricelearn.simulation.oracle import best_prices

Measured = tuple[Array, Mapping[str, ArrayLike]]
POLICIES: dict[str, type[DNNPolicy | TDNNPolicy]] = {"dnn": DNNPolicy, "tdnn": TDNNPolicy}
# The proofs take 1. The 6 is what Section 4.1 chose for its experiment, at m = 2.
BANDWIDTHS = {"": 1.0, "/2": 2.0, "/6": 6.0}


def measure(
    measurement: Path, study: str, arguments: dict[str, int | list[int]], seed: int, job: Job
) -> None:
    grid, series = STUDIES[study](np.random.default_rng(seed), **arguments)
    arrays = {"grid": grid} | {name: np.array(values) for name, values in series.items()}
    write_archive(measurement, "measurement", {"settings": job}, arrays)


def mean_error(rng: np.random.Generator, d: int, sizes: list[int], points: int) -> Measured:
    """The largest error on the central half of each axis, and on that plus faces and corners."""
    market = smooth_market(d)
    inner = rng.uniform(SIDE / 4, 3 * SIDE / 4, (points, d))
    outer = market.contexts(rng, points)
    faces = np.arange(points // 2)
    outer[faces, faces % d] = SIDE * rng.integers(2, size=len(faces))
    queries = np.vstack([inner, outer, list(product([0, SIDE], repeat=d))])
    series = defaultdict(list)
    for n in sizes:
        X, _, sold = explore(market, n, rng)
        weights = [combined_weights(n, scale_rule(n, d, k), d) for k in exponents.SCALES.values()]
        # The control is the sample's mean, which cannot converge to a curved function.
        fits = rank_weighted_sums(
            X, TOP_PRICE * sold, queries, np.array([*weights, np.full(n, 1 / n)])
        )
        errors = np.abs(fits.T - market.mean_utility(queries))
        for name, error in zip([*exponents.SCALES, "control"], errors, strict=True):
            series[f"interior/{name}"].append(error[:points].max())
            series[f"whole/{name}"].append(error.max())
    return np.array(sizes), series


def bias(rng: np.random.Generator, d: int, scales: list[int], points: int) -> Measured:
    """The error on noiseless responses, at the centre of the support and of one face.

    The estimators' expectation does not depend on n, so a large, even sample stands in for it.
    """
    from scipy.stats import qmc

    market = smooth_market(d)
    half = SIDE * qmc.Sobol(d, seed=rng).random_base2((points - 1).bit_length() - 1)
    # Mirror images cancel the sampling error of the mean's odd part at the centre.
    X = np.vstack([half, SIDE - half])
    queries = np.full((2, d), SIDE / 2)
    queries[1, 0] = 0
    series = {}
    for name, count in exponents.SCALES.items():
        weights = np.array(
            [combined_weights(len(X), [s << k for k in range(count)], d) for s in scales]
        )
        fits = rank_weighted_sums(X, market.mean_utility(X), queries, weights)
        errors = np.abs(fits - market.mean_utility(queries)[:, None])
        series[f"centre/{name}"], series[f"boundary/{name}"] = errors
    return np.array(scales), series


def noise_error(rng: np.random.Generator, d: int, m: int, sizes: list[int]) -> Measured:
    """The largest errors of F and F' on the noise's support, and of the price map."""
    market = smooth_market(d, m)
    z = np.linspace(-HALF_WIDTH, HALF_WIDTH, 101)
    density = (market.noise.sf(z - 1e-6) - market.noise.sf(z + 1e-6)) / 2e-6
    customers = market.contexts(rng, 200)
    means, (best, _) = market.mean_utility(customers), best_prices(market, customers)
    series = defaultdict(list)
    for n in sizes:
        X, prices, sold = explore(market, n, rng)
        offsets = {p: theorem_policy(p, d, m).fit_mean(X, prices, sold)[1] for p in POLICIES}
        offsets["oracle"] = prices - market.mean_utility(X)
        for estimator, (suffix, bandwidth) in product(offsets, BANDWIDTHS.items()):
            policy, name = theorem_policy("dnn", d, m, bandwidth=bandwidth), estimator + suffix
            curve = policy.fit_curve(offsets[estimator], sold)
            assert isinstance(curve, NadarayaWatson)
            series[f"cdf/{name}"].append(np.abs(curve.cdf(z) - 1 + market.noise.sf(z)).max())
            series[f"density/{name}"].append(np.abs(curve.density(z) - density).max())
            series[f"price_map/{name}"].append(np.abs(policy.price_map(curve)(means) - best).max())
    return np.array(sizes), series


def regret(rng: np.random.Generator, d: int, m: int, episodes: int, customers: int) -> Measured:
    """Cumulative regret at the end of each episode; the control never stops exploring.

    Within a phase the price rule is fixed, so a sample of customers estimates its regret.
    """
    market = smooth_market(d, m)
    policies = {name: theorem_policy(name, d, m) for name in POLICIES}
    lengths, series = [], defaultdict(list)
    for episode in range(episodes):
        X = market.contexts(rng, customers)
        _, best = best_prices(market, X)

        def loss(prices: Array, X: Array = X, best: Array = best) -> float:
            return float(np.mean(best - prices * market.sale_probability(X, prices)))

        uniform = loss(rng.uniform(0, TOP_PRICE, customers))
        for name, policy in policies.items():
            length, exploring = policy.settings.lengths(episode, d)
            explored, prices, sold = explore(market, exploring, rng)
            mean, offsets = policy.fit_mean(explored, prices, sold)
            means = mean.predict(X)
            series[f"exploration/{name}"].append(exploring * uniform)
            for suffix, bandwidth in BANDWIDTHS.items():
                curve = theorem_policy(name, d, m, bandwidth=bandwidth).fit_curve(offsets, sold)
                greedy = (length - exploring) * loss(policy.price_map(curve)(means))
                series[f"exploitation/{name}{suffix}"].append(greedy)
                series[f"total/{name}{suffix}"].append(exploring * uniform + greedy)
        series["total/control"].append(length * uniform)
        lengths.append(length)
    return np.cumsum(lengths), {name: np.cumsum(values) for name, values in series.items()}


def theorem_policy(
    name: str, d: int, m: int, seed: int = 0, bandwidth: float = BANDWIDTHS[""]
) -> KernelAlgorithm1:
    """The policy of the regret theorems, whose exploration length has no factor of d."""
    return POLICIES[name](
        d,
        TOP_PRICE,
        seed=seed,
        bandwidth=bandwidth,
        smoothness=m,
        kernel_order=max(4, m),
        window=2 * HALF_WIDTH,
        exploration_factor=1,
        exploration_exponent=float(exponents.regret(name, d, m)),
    )


STUDIES: dict[str, Callable[..., Measured]] = {
    "mean_error": mean_error,
    "bias": bias,
    "noise_error": noise_error,
    "regret": regret,
}
