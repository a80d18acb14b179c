"""Run one policy on one market under one seed."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError, TooLargeError, during
from pricelearn.core.record import State
from pricelearn.core.storage import Job, read_archive, write_archive
from pricelearn.paper.episodes import WatchedPolicy
from pricelearn.paper.policies.algorithm1 import Algorithm1
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.steps.settings import Plugin
from pricelearn.pipeline.workers.scratch import shared
from pricelearn.pipeline.workers.shared_means import SharedMeans
from pricelearn.simulation.catalogue import MARKETS, POLICIES, PUBLIC_REPLAYS
from pricelearn.simulation.customers import Customers, Market
from pricelearn.simulation.loop import Seller, draw_customers, policy_seed, scored_run
from pricelearn.simulation.oracle import oracle_revenue
from pricelearn.simulation.registry import make_market, make_policy, policy_factory
from pricelearn.simulation.replay import is_replay, longest_run
from pricelearn.simulation.runs import Run, Stored, stored_form

# A worker keeps these, since a public table takes longer to read than most runs take.
_public_table = cache(make_market)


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
    where = f"policy {run.parent.name}, seed {seed}"
    if "+" in run.parents[1].name:
        # Several sweeps may share this run, so it has no one key that varies.
        where += f", with the settings {policy.settings} and the market's {market.settings}"
    with during(where):
        header, arrays = stored_run(open_market(market, fit), market, policy, horizon, seed)
    write_archive(run, "run", {"settings": job, **header}, arrays)


def stored_run(buyers: Market, market: Plugin, policy: Plugin, horizon: int, seed: int) -> Stored:
    header = {"n_features": int(buyers.n_features), "replay": is_replay(buyers)}
    try:
        run, measures = measured_run(buyers, market, policy, horizon, seed)
    except TooLargeError as error:
        return header | {"too_large": str(error)}, {}
    return stored_form(run, header | measures)


def measured_run(
    buyers: Market, market: Plugin, policy: Plugin, horizon: int, seed: int
) -> tuple[Run, State]:
    """The run, and what its policy tells of it."""
    horizon = longest_run(buyers, horizon)
    seller = _policy(policy, buyers, horizon, seed)
    oracle = partial(_oracle_revenue, market, seed)
    if not isinstance(seller, Algorithm1):
        run = scored_run(buyers, seller, horizon, seed, oracle)
        return run, {"diagnostics": getattr(seller, "diagnostics", dict)()}
    means = SharedMeans()
    if policy.is_built_in:
        seller.predict_means = means
    watched = WatchedPolicy(seller)
    run = scored_run(buyers, watched, horizon, seed, oracle)
    measures = {"diagnostics": seller.diagnostics(), "episodes": watched.episodes(run, buyers)}
    return replace(run, seconds=run.seconds + means.seconds_saved), measures


def open_market(market: Plugin, fit: Path | None) -> Market:
    if fit:
        if fit_digest(fit) != market.fit:
            raise InputError(f"{fit} is not the calibration that the config asks for")
        return make_market(market.use, path=fit)
    if market.use in (MARKETS[name] for name in PUBLIC_REPLAYS):
        return _public_table(market.use)
    return make_market(market.use, **market.settings)


def fit_digest(fit: Path) -> str:
    header, _ = read_archive(fit, "calibration", header_only=True)
    return digest(header.get("settings") or {})


def _policy(policy: Plugin, market: Market, horizon: int, seed: int) -> Seller:
    factory, settings = policy_factory(policy.use), policy.settings
    if policy.oracle:
        customers, _ = draw_customers(market, horizon, seed)
        return factory(customers, policy_seed(seed))
    if policy.use in POLICIES.values() and "horizon" in factory.settings_type.model_fields:
        settings = {"horizon": horizon, **settings}
    seller = make_policy(
        policy.use,
        n_features=market.n_features,
        price_max=market.price_max,
        seed=policy_seed(seed),
        **settings,
    )
    if isinstance(seller, Algorithm1) and policy.algorithm1:
        seller.follow(policy.algorithm1, policy.tuned)
    return seller


def _oracle_revenue(market: Plugin, seed: int, customers: Customers) -> Array:
    """Under one seed, a built-in market sends all policies the same customers."""
    if not market.is_built_in:
        return oracle_revenue(customers)
    return shared(repr([market, seed, len(customers)]), partial(oracle_revenue, customers))
