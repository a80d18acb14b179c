"""Runs that share the oracle's revenue, which takes longer to find than most policies take."""

from pricelearn.simulation.loop import scored_run
from pricelearn.simulation.oracle import oracle_revenue

# By the market's identity. Each entry keeps its market, so that no other can get that identity.
_KNOWN = {}


def simulate_with_shared_oracle(market, policy, horizon, seed):
    def oracle(customers):
        key = id(market), horizon, seed
        if key not in _KNOWN:
            _KNOWN[key] = market, oracle_revenue(customers)
        _, revenue = _KNOWN[key]
        return revenue

    return scored_run(market, policy, horizon, seed, oracle)
