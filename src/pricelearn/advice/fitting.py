"""From a log to a `DemandFit`, with the reasons to distrust it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pricelearn.advice.choice import Choice, Limits, choose
from pricelearn.advice.fit import DemandFit
from pricelearn.advice.log import Cost, Log, read_log
from pricelearn.advice.models import Contest
from pricelearn.core.errors import collected, warn
from pricelearn.demand.history import survivors
from pricelearn.tabular.files import Source, source_name

SAMPLE_ROWS = 5000
COST_UNCOVERED = "no price that was tried covers the cost"
# The fit warns if the evidence limits more than this share of the log's own prices.
MOST_LIMITED = 0.1


def fit_demand(
    source: Source,
    *,
    price: str,
    accepted: str,
    features: Sequence[str] | None = None,
    cost: Cost = None,
    price_floor: float | None = None,
    price_cap: float | None = None,
    price_ladder: Sequence[float] | None = None,
    **reading: Any,
) -> DemandFit:
    """Fit demand to a log of quotes, with whichever model predicts held-out rows best.

    Parameters
    ----------
    source : path or DataFrame
        The log, with a row for each quote.
    price, accepted : str
        The columns that hold the price and the outcome.
    features : sequence of str, optional
        The columns that describe the customer: numbers, text or dates, with or without blanks.
        With none, the log is a plain price test.
    cost : float or name of a column, optional
        What a sale costs. Without it, prices seek revenue.
    price_floor, price_cap : float, optional
        Limits on every price.
    price_ladder : sequence of float, optional
        The only prices allowed.
    **reading
        Settings, as for `read_offers`.

    Returns
    -------
    DemandFit
        Each of its `warnings` is also told in a `DataWarning`.

    Examples
    --------
    >>> import pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> log = pd.DataFrame({"plan": rng.choice(["basic", "pro"], 1000)})
    >>> log["quote"] = rng.choice([10, 20, 30, 40, 50], 1000)
    >>> log["won"] = log["quote"] < np.where(log["plan"] == "pro", 45, 25) + rng.normal(0, 2, 1000)
    >>> fit = pl.fit_demand(log, price="quote", accepted="won", features=["plan"])
    >>> fit.recommend({"plan": ["pro", "basic"]})[["price", "limited"]]
       price  limited
    0   40.0    False
    1   20.0    False
    """
    limits = {"price_floor": price_floor, "price_cap": price_cap, "price_ladder": price_ladder}
    fit = fit_log(source, price, accepted, features, cost, limits, reading)[0]
    for message in fit.warnings:
        warn(f"{source_name(source)}: {message}")
    return fit


def fit_log(
    source: Source,
    price: str,
    accepted: str,
    features: Sequence[str] | None,
    cost: Cost,
    limits: dict[str, Any],
    reading: dict[str, Any],
) -> tuple[DemandFit, Log, Contest]:
    checked, told = Limits.checked(limits, "fit_demand"), list[str]()
    with collected(told):
        log = read_log(source, price, accepted, features, cost, None, reading)
    terms, contest = checked.terms(log.costs), Contest(log)
    rng = np.random.default_rng(0)
    some, kept = rng.permutation(len(log.X))[:SAMPLE_ROWS], survivors(len(log.X), rng)
    choice = choose(contest.model(), log.X[some], log.ranges.of(some), terms.of(some), log.tried)
    told = [message.removeprefix(f"{source_name(source)}: ") for message in told]
    fit = DemandFit(
        told + _concerns(log, contest, choice),
        contest.winner,
        contest.log_loss,
        contest.model(),
        log.reader,
        log.quoted,
        log.tried,
        cost if cost is None or isinstance(cost, str) else float(cost),
        checked,
        np.column_stack([log.X[kept], log.prices[kept], log.sold[kept]]),
    )
    return fit, log, contest


def _concerns(log: Log, contest: Contest, choice: Choice) -> list[str]:
    found, loss = [], contest.log_loss
    if (uncovered := np.mean(log.costs >= log.ranges.high)) > 0.5:
        return [
            f"{COST_UNCOVERED} for {uncovered:.0%} of customers: check that cost and price are in "
            "the same unit"
        ]
    if not contest.beats_constant:
        found.append(
            "no model predicts held-out outcomes clearly better than a constant (log-loss "
            f"{loss[contest.winner]:.3f} against {loss['constant']:.3f}), so the prices are "
            "little more than guesses"
        )
    if (limited := np.mean(choice.edges != 0)) > MOST_LIMITED:
        found.append(
            f"for {limited:.0%} of the log's customers the best price may lie outside the range "
            "that similar customers were quoted, so the advice stops at its edge"
        )
    return found
