"""Run one policy on one market under one seed."""

from pathlib import Path

from pricelearn.cli.stage import Job, run_stage
from pricelearn.markets.registry import make_market
from pricelearn.policies.registry import make_policy
from pricelearn.runs import save_run
from pricelearn.simulation import policy_seed, simulate


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    market = make_market(job["market"]["use"], **job["market"]["settings"])
    policy = make_policy(
        job["policy"]["use"],
        n_features=market.n_features,
        price_max=market.price_max,
        seed=policy_seed(job["seed"]),
        **job["policy"]["settings"],
    )
    run = simulate(market, policy, job["horizon"], job["seed"])
    diagnostics = policy.diagnostics() if hasattr(policy, "diagnostics") else {}
    header = {"settings": job, "n_features": int(market.n_features), "diagnostics": diagnostics}
    save_run(outputs[0], run, header)


if __name__ == "__main__":
    run_stage(main)
