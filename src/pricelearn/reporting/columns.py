"""How the columns of the CSV tables are headed and rounded for people."""

from collections.abc import Callable
from typing import NamedTuple


def significant(value: float, digits: int = 3) -> str:
    """So many significant digits, but never fewer than the whole part has."""
    if value == 0:
        return "0"
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if exponent and int(exponent) < -4:
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:,.{max(0, digits - 1 - int(exponent or 0))}f}"


def rough(value: float) -> str:
    """For standard errors and times, whose third digit would be noise."""
    return significant(value, 2)


def percent(value: float) -> str:
    return f"{value:.1%}"


def p_value_text(value: float) -> str:
    return rough(value) if value >= 1e-4 else "below 0.0001"


def exponent(value: float) -> str:
    return f"{value:.2f}"


class Column(NamedTuple):
    heading: str
    text: Callable[[float], str] = significant


PAPER_TITLES = {"tdnn": "TDNN", "dnn": "DNN", "linear": "Linear", "rmlp2": "RMLP-2"}
COLUMNS = {
    "regret_mean": Column("mean regret"),
    "regret_se": Column("standard error", rough),
    "newton_failure_rate": Column("Newton's failures", percent),
    "tdnn_newton_failure_rate": Column("Newton's failures under TDNN", percent),
    "gap_to_best": Column("gap to the best"),
    "gap_se": Column("standard error of the gap", rough),
    "share_lost": Column("oracle revenue lost", percent),
    "share_lost_se": Column("standard error of that share", lambda value: f"{value:.2%}"),
    "worst_regret": Column("worst seed's regret"),
    "worst_share_lost": Column("lost by the worst seed", percent),
    "share_earned": Column("share of prices earned", lambda value: f"{value:.3f}"),
    "seconds": Column("seconds", rough),
    "change_se": Column("standard error of the change", rough),
    "log_loss_model": Column("log-loss of the model"),
    "log_loss_constant": Column("log-loss of a constant"),
    "log_loss_logistic": Column("log-loss of a logistic model"),
    "noise_half_width": Column("noise half-width"),
    "price_max": Column("top price"),
    "valuations_below_zero": Column("valuations below zero", percent),
    "valuations_above_top": Column("valuations above the top price", percent),
    "extrapolated": Column("best prices outside the logged range", percent),
    "p_value": Column("p-value of the fit test", p_value_text),
    "predicted": Column("exponent", exponent),
    "slope": Column("slope", exponent),
    "low": Column("interval from", exponent),
    "high": Column("interval to", exponent),
    "raw_slope": Column("slope before the log factor", exponent),
    **{name: Column(title) for name, title in PAPER_TITLES.items()},
    **{f"{p}_se": Column(f"standard error of {t}", rough) for p, t in PAPER_TITLES.items()},
}


def column(name: str) -> Column:
    text = exponent if name.startswith("slope ") else significant
    return COLUMNS.get(name, Column(name.replace("_", " "), text))
