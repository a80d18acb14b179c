"""Run one policy on one market under one seed."""

from pathlib import Path

from pricelearn.cli.stage import Job, run_stage
from pricelearn.markets.registry import make_market
from pricelearn.policies.registry import make_policy, policy_factory
from pricelearn.runs import save_run
from pricelearn.simulation import policy_seed, simulate


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    market = make_market(job["market"]["use"], **job["market"]["settings"])
    entry, seed = job["policy"], policy_seed(job["seed"])
    if entry.get("oracle"):
        policy = policy_factory(entry["use"])(market, seed)
    else:
        told = {"n_features": market.n_features, "price_max": market.price_max, "seed": seed}
        policy = make_policy(entry["use"], **told, **entry["settings"])
    run = simulate(market, policy, job["horizon"], job["seed"])
    diagnostics = policy.diagnostics() if hasattr(policy, "diagnostics") else {}
    header = {"settings": job, "n_features": int(market.n_features), "diagnostics": diagnostics}
    save_run(outputs[0], run, header)


if __name__ == "__main__":
    run_stage(main)
