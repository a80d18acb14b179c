"""The verdict and the true gain of the advice on each kind of log, beside two plain models'."""

import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks.log_kinds import KINDS
from benchmarks.plain_advice import logit, plain_prices, trees
from pricelearn import DataWarning, InputError, fit_demand

# The advice was developed on other seeds, but the bar that a model must clear to replace the logit
# was set with the rare-sales logs of these in view.
SEEDS = range(200, 210)


def advised(log, roles):
    """The verdict, the true gain, and whether the claimed interval holds it."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        try:
            fit = fit_demand(log.table, price="quote", accepted="won", **roles)
        except InputError:
            return "refused", np.nan, np.nan
        gain = log.true_gain(fit.recommend(log.table)["price"].to_numpy())
    is_covered = np.nan if fit.gain is None else float(fit.gain_low <= gain <= fit.gain_high)
    return fit.verdict, gain, is_covered


def told_trial(kind, seed):
    log = KINDS[kind](np.random.default_rng(seed))
    roles = {"features": log.features} | log.roles
    plain = [np.asarray(plain_prices(log.table, roles, model)) for model in (logit, trees)]
    return *advised(log, roles), *map(log.true_gain, plain)


def hurried_trial(kind, seed):
    log = KINDS[kind](np.random.default_rng(seed))
    return advised(log, {"features": log.features})


def trials(trial, columns):
    with ProcessPoolExecutor() as pool:
        for kind in KINDS:
            results = pool.map(trial, [kind] * len(SEEDS), SEEDS)
            yield kind.replace("_", " "), pd.DataFrame(results, columns=columns)


def counted(verdicts):
    return ", ".join(f"{count} {verdict}" for verdict, count in sorted(Counter(verdicts).items()))


def mean_and_worst(gains):
    return f"{gains.mean():+.0%} ({gains.min():+.0%})" if len(gains) else ""


def told():
    for kind, results in trials(told_trial, ["verdict", "advice", "covered", "logit", "trees"]):
        acted = results["advice"][results["verdict"] == "act"]
        yield {
            "log": kind,
            "verdicts": counted(results["verdict"]),
            **{name: mean_and_worst(results[name]) for name in ("advice", "logit", "trees")},
            "worst under act": f"{acted.min():+.0%}" if len(acted) else "",
            "interval holds": "{:.0f} of {:.0f}".format(*results["covered"].agg(["sum", "count"])),
        }


def hurried():
    for kind, results in trials(hurried_trial, ["verdict", "advice", "covered"]):
        unstopped = results["advice"][results["verdict"].isin(["act", "test"])]
        yield {
            "log": kind,
            "verdicts": counted(results["verdict"]),
            "true gain, unless stopped": mean_and_worst(unstopped),
        }
