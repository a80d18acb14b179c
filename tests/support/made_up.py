"""Collections whose right verdicts and figures are known."""

from dataclasses import replace

import numpy as np

from pricelearn.paper.claims.limits import Limits
from pricelearn.paper.loans.readings import PRINTED_FORMULA, READINGS
from pricelearn.paper.loans_study.cases import Case
from pricelearn.simulation.runs import Collection, checkpoints

LIMITS = Limits(
    confidence=0.95,
    much_smaller=0.2,
    slope_tolerance=0.05,
    stalled=0.1,
    noise_tolerance=0.05,
)
POLICIES = ["tdnn", "dnn", "linear", "rmlp2"]
SETTINGS = [PRINTED_FORMULA | reading for reading in READINGS]
T = checkpoints(51_000)


def collection(regret, title="Made up", explored=0.0):
    """`regret` is indexed by policy, seed and period. Exploring costs 2 a period on top of it."""
    regret = np.array(regret)
    exploring = explored * T + 0 * regret
    totals = {
        "regret": regret + 2 * exploring,
        "oracle_revenue": 2 * regret + 4 * exploring,
        "exploration_regret": 2 * exploring,
        "exploration_periods": exploring,
    }
    names = {policy: policy for policy in POLICIES[: len(regret)]}
    measures = {policy: {"seconds": [1.0] * regret.shape[1]} for policy in names}
    return Collection("test", title, title, 3, 5 / 7, names, measures, T, totals)


def power_laws(exponents, title="Made up", explored=0.0):
    """Three seeds whose regret is 0.9, 1 and 1.1 times T^exponent."""
    return collection([np.outer([0.9, 1, 1.1], T**power) for power in exponents], title, explored)


def contest(title, replay=False, **shares):
    """Each policy loses its given shares, one per seed, of a revenue of 1 a period."""
    runs = collection([np.outer(lost, T) for lost in shares.values()], title)
    names = {name.replace("_", "-"): name.title() for name in shares}
    totals = runs.totals | {"oracle_revenue": T + 0 * runs.totals["regret"]}
    measures = dict.fromkeys(names, runs.measures["tdnn"])
    return replace(runs, policies=names, totals=totals, measures=measures, replay=replay)


def noisy(rng, exponents, levels=(1, 1, 1, 1), seeds=10, title="Made up"):
    """Power laws through `levels` at the horizon, with each seed's level and slope jittered."""
    shape = (len(exponents), seeds, 1)
    powers = np.reshape(exponents, (-1, 1, 1)) + rng.normal(0, 0.02, shape)
    ends = np.reshape(levels, (-1, 1, 1)) * rng.lognormal(0, 0.03, shape)
    return collection(1e4 * ends * (T / T[-1]) ** powers, title)


def loan_case(losses, kind="recorded", settings=SETTINGS[0], log_loss=0.4, above=0.0):
    """`losses` are those of TDNN, DNN, Linear and RMLP-2, each a share or one for each seed."""
    shares = {name: np.zeros(3) + lost for name, lost in zip(POLICIES, losses, strict=True)}
    report = {
        "settings": settings,
        "log_loss": {"model": log_loss, "constant": 0.5, "constant_gap_se": 0.001},
        "valuations_below_zero": 0.0,
        "valuations_above_top": above,
        "score_test": {"p_value": 0.5},
    }
    runs = contest("Loans", **shares, oracle_fixed_price=[0.05] * 3)
    return Case(kind, report, 0.5, runs, 0.95)


def loan_cases():
    """The methods lead under two readings that are not plausible, and under one if shuffled."""
    lead, trail = [0.1, 0.2, 0.3, 0.4], [0.4, 0.3, 0.2, 0.1]
    return [
        loan_case(lead, log_loss=0.9),
        loan_case(lead, settings=SETTINGS[1], above=0.8),
        loan_case(trail, settings=SETTINGS[2]),
        loan_case([0.2, 0.1, 0.3, 0.4], "shuffled"),
        loan_case(trail, "shuffled", SETTINGS[1]),
        loan_case(trail, "shuffled", SETTINGS[2]),
    ]
