"""`fit_demand`: from a log to a `DemandFit`."""

from collections.abc import Sequence

import numpy as np

from pricelearn.core.errors import warn
from pricelearn.selling.advice.analysis import analyse
from pricelearn.selling.advice.demand_fit import DemandFit
from pricelearn.selling.advice.saved_fit import FitRecord
from pricelearn.selling.demand.history import survivors
from pricelearn.selling.logs.reading import read_log
from pricelearn.selling.logs.roles import roles_and_limits
from pricelearn.tabular.files import Source, source_name
from pricelearn.tabular.frames import as_pandas

# There is a warning if the evidence limits more than this share of the log's own prices.
MOST_LIMITED = 0.1


def fit_demand(
    source: Source,
    *,
    price: str,
    accepted: str | None = None,
    features: Sequence[str] | None = None,
    cost: float | str | None = None,
    price_floor: float | str | None = None,
    price_cap: float | str | None = None,
    price_ladder: Sequence[float] | None = None,
    randomised: bool = False,
    propensity: str | None = None,
    reference_price: str | None = None,
    customer_id: str | None = None,
    date: str | None = None,
    units: str | None = None,
    offers: str | None = None,
    discount: str | None = None,
    **reading: object,
) -> DemandFit:
    """Fit demand to a log of quotes, and judge whether its advice can be trusted.

    Parameters
    ----------
    source : path or DataFrame
        The log, with a row for each quote.
    price, accepted : str
        The columns that hold the price and the outcome. With `units`, the outcome may be left out.
    features : sequence of str, optional
        The columns that describe the customer or the product: numbers, text or dates, with or
        without blanks. With none, the log is a plain price test.
    cost : float or name of a column, optional
        What a sale costs. Without it, prices seek revenue.
    price_floor, price_cap : float or name of a column, optional
        Limits on every price.
    price_ladder : sequence of float, optional
        The only prices allowed.
    randomised : bool
        Whether similar customers were given their prices at random. The verdict is "act" only if
        this is true, or there is a `propensity`.
    propensity : str, optional
        The column that holds the chance with which each price was drawn.
    reference_price : str, optional
        The column that holds a list price or an estimate, against which prices are judged.
    customer_id : str, optional
        The column that tells which rows belong to one customer or tender.
    date : str, optional
        The column that tells when each price was quoted. The advice is then for the log's end.
    units : str, optional
        The column that holds the quantity sold. The price and the cost are then per unit.
    offers : str, optional
        The column that counts a row's offers. `accepted` then counts its sales.
    discount : "percent", "share" or "amount", optional
        Says that the `price` column holds discounts, and of which kind.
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
    >>> fit = pl.fit_demand(log, price="quote", accepted="won", features=["plan"], randomised=True)
    >>> fit.verdict
    'act'
    >>> fit.recommend({"plan": ["pro", "basic"]})[["price", "limited"]]
       price  limited
    0   40.0    False
    1   20.0    False
    """
    roles, limits = roles_and_limits(locals(), "fit_demand")
    source = as_pandas(source)
    analysis = analyse(read_log(source, roles, limits, reading))
    log, selection = analysis.log, analysis.selection
    warnings = [finding.message for finding in analysis.findings]
    if (limited := analysis.choice.limited.mean()) > MOST_LIMITED:
        warnings.append(
            f"for {limited:.0%} of the log's customers the best price may lie outside the range "
            "that was well tried on similar customers, so the advice stops at its edge"
        )
    for message in warnings:
        warn(f"{source_name(source)}: {message}")
    kept = log.in_file_order[survivors(len(log), np.random.default_rng(0))]
    kept = kept[log.is_paid[kept]]
    history = np.column_stack([log.customers.X[kept], log.prices[kept], log.sold[kept]])
    return DemandFit(
        FitRecord(
            pricer=analysis.pricer,
            assessment=analysis.assessment,
            warnings=warnings,
            model=selection.winner,
            log_loss=selection.log_loss,
            history=history,
        )
    )
