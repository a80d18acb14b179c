"""Run one policy on one market under one seed."""

import json
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, TooLargeError
from pricelearn.core.storage import Job, read_archive
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.steps.settings import Plugin
from pricelearn.pipeline.workers.scratch import shared
from pricelearn.pipeline.workers.shared_means import SharedMeans
from pricelearn.simulation.customers import Customers, Market
from pricelearn.simulation.loop import Seller, draw_customers, policy_seed, scored_run
from pricelearn.simulation.oracle import oracle_revenue
from pricelearn.simulation.registry import make_market, make_policy, policy_factory
from pricelearn.simulation.replay import is_replay, longest_run
from pricelearn.simulation.runs import save_run, save_too_large


def run_policy(
    run: Path,
    market: Plugin,
    policy: Plugin,
    horizon: int,
    seed: int,
    job: Job,
    fit: Path | None = None,
) -> None:
    """The loop is in simulation/loop.py, and Algorithm 1 in paper/policies/algorithm1.py."""
    buyers = _market(market, fit)
    horizon = longest_run(buyers, horizon)
    header = {"settings": job, "n_features": int(buyers.n_features), "replay": is_replay(buyers)}
    try:
        seller = _policy(policy, buyers, horizon, seed)
    except TooLargeError as error:
        save_too_large(run, header, str(error))
        return
    means = SharedMeans()
    if policy.is_built_in and hasattr(seller, "predict_means"):
        seller.predict_means = means
    played = scored_run(buyers, seller, horizon, seed, partial(_oracle_revenue, market, seed))
    played = replace(played, seconds=played.seconds + means.seconds_saved)
    diagnostics = seller.diagnostics() if hasattr(seller, "diagnostics") else {}
    save_run(run, played, header | {"diagnostics": diagnostics})


def _policy(policy: Plugin, market: Market, horizon: int, seed: int) -> Seller:
    if policy.oracle:
        customers, _ = draw_customers(market, horizon, seed)
        return policy_factory(policy.use)(customers, policy_seed(seed))
    return make_policy(
        policy.use,
        n_features=market.n_features,
        price_max=market.price_max,
        seed=policy_seed(seed),
        **policy.settings,
    )


def _oracle_revenue(market: Plugin, seed: int, customers: Customers) -> Array:
    """Under one seed, a built-in market sends all policies the same customers."""
    if not market.is_built_in:
        return oracle_revenue(customers)
    return shared(repr([market, seed, len(customers)]), partial(oracle_revenue, customers))


@cache
def _built_in_market(use: str, settings: str) -> Market:
    """A worker keeps these, since a public table takes longer to read than most runs take."""
    return make_market(use, **json.loads(settings))


def _market(market: Plugin, fit: Path | None) -> Market:
    if fit:
        header, _ = read_archive(fit, "calibration", header_only=True)
        if digest(header.get("settings") or {}) != market.fit:
            raise InputError(f"{fit} is not the calibration that the config asks for")
        return make_market(market.use, path=fit)
    if market.is_built_in and not market.files:
        return _built_in_market(market.use, json.dumps(market.settings))
    return make_market(market.use, **market.settings)
