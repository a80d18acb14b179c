"""All that the page of advice says, and the table of prices beside it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pricelearn.advice.choice import Choice, choose
from pricelearn.advice.fit import DemandFit, joined
from pricelearn.advice.fitting import fit_log
from pricelearn.advice.gains import Gains, gains
from pricelearn.advice.log import Cost, Log
from pricelearn.advice.next_test import PriceTest, price_tests
from pricelearn.advice.response import Curve, acceptance_curve, segments
from pricelearn.core.errors import collected
from pricelearn.tabular.settings import check_file


@dataclass(frozen=True)
class Findings:
    fit: DemandFit
    log: Log
    choice: Choice  # for the log's own customers
    gains: Gains
    tests: list[PriceTest]
    curve: Curve
    segments: list[dict[str, Any]]
    prices: pd.DataFrame
    warnings: list[str]


def find(
    path: str,
    price: str,
    accepted: str,
    features: list[str],
    cost: Cost,
    customers: str | None,
    limits: dict[str, Any],
    reading: dict[str, Any],
) -> Findings:
    """Without `customers`, every row of the log is priced."""
    if customers:
        check_file(Path(customers).expanduser())
    fit, log, contest = fit_log(path, price, accepted, features, cost, limits, reading)
    # The log's sheet and encoding say nothing of another file's.
    own = {key: reading[key] for key in ("decimal", "date_order") if reading.get(key)}
    told: list[str] = []
    with collected(told):
        given, advice = fit._advice(
            customers or path, None, None, None, None, own if customers else reading
        )
    source = f"{Path(customers or path).expanduser()}: "
    told = [message.removeprefix(source) for message in told]
    about_customers = (
        [f"in the customers' file, {message}" for message in told] if customers else told
    )
    terms = fit._limits.terms(log.costs)
    choice = choose(contest.model(), log.X, log.ranges, terms, log.tried)
    gained = gains(log, contest, terms)
    if not isinstance(gained.over_logged, str) and gained.over_logged.high < 0:
        about_customers.append("on held-out rows the advice earns less than the logged prices did")
    return Findings(
        fit,
        log,
        choice,
        gained,
        price_tests(choice, log.costs),
        acceptance_curve(log, contest),
        segments(log, contest, choice),
        joined(given, advice.rename(columns={"price": "recommended_price"})),
        list(dict.fromkeys(fit.warnings + about_customers)),
    )
