"""The advice in plain sentences. None claims more than its interval shows."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from pricelearn.selling.advice.curve import Scale
from pricelearn.selling.advice.price_test.design import PriceTest
from pricelearn.selling.advice.price_test.sheet import columns_to_fill, identifying_columns
from pricelearn.selling.advice.report import Report
from pricelearn.selling.advice.valuation.value import Value
from pricelearn.selling.advice.verdict import Verdict

HEADLINES = {
    Verdict.ACT: "the advised prices should earn more",
    Verdict.TEST: "try these prices before you rely on them",
    Verdict.STOP: "do not use these prices",
}
MODEL_NAMES = {
    "logistic": "logistic regression",
    "sparse": "logistic regression that ignores weak features",
    "splines": "logistic regression on splines",
    "bending": "logistic regression whose curve bends with the features",
    "demand": "the adaptive policy's structural model",
    "trees": "boosted trees that fall with price",
    "constant": "a constant, for comparison",
}
# Limited prices are mentioned from this share of customers.
WORTH_A_MENTION = 0.02


def amount(value: float, digits: int = 4) -> str:
    if abs(value) >= 10**digits:
        return f"{value:,.0f}".replace("-", "\u2212")
    plain = np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")
    return plain.replace("-", "\u2212")


def rough(value: float, digits: int) -> str:
    """Large amounts are rounded too, so that a total does not look exact."""
    return amount(float(f"{value:.{digits}g}"), digits)


def change(value: float) -> str:
    """A share with its sign, such as +12%."""
    digits = 1 if abs(value) < 0.095 else 0
    return f"{value:+z.{digits}%}".replace("-", "\u2212")


def share(value: float) -> str:
    return f"{value:.0%}" if 0.1 <= value <= 0.99 or value in (0, 1) else f"{value:.1%}"


def headline(report: Report) -> str:
    verdict = report.analysis.assessment.verdict
    return f"Verdict: {verdict}. {HEADLINES[verdict].capitalize()}."


def other_warnings(report: Report) -> list[str]:
    """Those that the verdict has not given already."""
    reason = report.analysis.assessment.reason.casefold()
    return [warning for warning in report.warnings if warning.casefold() not in reason]


def summary(report: Report) -> list[str]:
    """The prices and what they would bring. Under `stop` there is nothing to claim."""
    if report.analysis.assessment.verdict == Verdict.STOP:
        return []
    return [text for text in (money(report), cost_note(report), *about_prices(report)) if text]


def about_prices(report: Report) -> list[str]:
    sentences = [_moment(report), _prices(report), _volume(report), _single_price(report)]
    if (limited := float(report.priced.advice["limited"].mean())) >= WORTH_A_MENTION:
        sentences.append(
            f"For {share(limited)} of customers a better price may lie beyond those that were "
            "well tried. The advice does not go there."
        )
    return [text for text in sentences if text]


def _moment(report: Report) -> str | None:
    log = report.analysis.log
    if not log.roles.date:
        return None
    last = log.column(log.roles.date).max()
    now = f"{last:%Y-%m-%d}" if isinstance(last, pd.Timestamp) else f"{last:.12g}"
    return (
        f"Every price here is for now, which is the log's last {log.roles.date!r}, {now}. The "
        "changes in earnings and sales are those of pricing each logged offer for its own time."
    )


def _prices(report: Report) -> str:
    log, priced = report.analysis.log, report.priced
    rows = priced.advice["price"].notna().to_numpy()
    if not rows.any():
        return "No customer gets a price."
    prices, usual = priced.advice["price"].to_numpy()[rows], priced.usual[rows]
    reference = priced.table.references[rows]
    what, values = "price", prices
    write: Callable[[float], str] = amount
    if log.roles.discount:
        what, values = "discount", priced.advice["recommended_discount"].to_numpy()[rows]
    elif log.roles.reference_price:
        what, values = f"price, as a share of {log.roles.reference_price!r},", prices / reference
        write = "{:.0%}".format
    low, middle, high = map(write, np.quantile(values, [0.1, 0.5, 0.9], method="nearest"))
    if low != high:
        spread = f"is typically {middle}; eight in ten customers get from {low} to {high}"
    else:
        is_single = write(values.min()) == write(values.max())
        spread = f"is {middle} for {'everyone' if is_single else 'most customers'}"
    raised, cut = np.mean(prices > 1.01 * usual), np.mean(prices < 0.99 * usual)
    return (
        f"The advised {what} {spread}. Against the usual price for similar customers, the price "
        f"rises for {raised:.0%} of customers and falls for {cut:.0%}."
    )


def money(report: Report) -> str:
    log, gains = report.analysis.log, report.analysis.gains
    offers, logged, goal = log.offers.sum(), log.mean(log.margins), log.roles.goal
    earned = f"The {offers:,.0f} offers used earned {rough(offers * logged, 3)} in {goal}."
    if gains is None:
        return earned
    if abs(gains.logged_margin - logged) > 0.03 * abs(logged):
        typical = rough(offers * gains.logged_margin, 2)
        earned += f" With average luck on the largest orders, that would have been {typical}."
    if not gains.is_shown:
        less, more = (rough(abs(offers * end), 2) for end in gains.margin[1:])
        if gains.margin.low >= 0:
            return f"{earned} No gain is shown, since those earnings are themselves uncertain."
        return (
            f"{earned} No gain is shown: the advised prices could have earned anything from "
            f"{less} less to {more} more."
        )
    total = rough(offers * gains.margin.value, 2)
    relative = f": {_estimate(gains.relative_margin)}" if gains.relative_margin else ""
    is_sure = report.analysis.assessment.verdict == Verdict.ACT
    subject = "The advised prices" if is_sure else "If the log is sound, the advised prices"
    return f"{earned} {subject} would have earned about {total} more{relative}."


def cost_note(report: Report) -> str | None:
    if report.analysis.log.roles.cost is not None:
        return None
    return (
        "No cost was given, so the advice seeks revenue and not profit. If a sale costs you "
        "anything, add --cost: the best prices are then higher, and these may lose money."
    )


def chart_note(report: Report) -> str:
    curve = report.curve
    top = amount(curve.top.price, 3) if curve.scale == Scale.MONEY else f"{curve.top.price:.0%}"
    note = "Each dot shows what would happen if all of the log's customers were quoted that price"
    if report.analysis.log.roles.date:
        note += (
            " now. The shaded band rests on the latest offers, and the truth may lie outside it."
        )
    else:
        note += ", and the truth probably lies within the shaded band."
    note += f" The highest dot is at {top}."
    single = report.single_price
    if single and curve.scale != Scale.USUAL and curve.nearest(single.price) != curve.top:
        note += " It may be so by chance, and the best single price below comes from the model."
    if curve.advised_margin is not None and curve.advised_margin > curve.top.high:
        note += " The advised prices earn more than any dot, since they differ between customers."
    elif curve.advised_margin is not None and curve.advised_margin < curve.top.low:
        note += " The advised prices earn less, since your limits or thin evidence hold them back."
    return f"{note} The usual price is the one that similar customers were typically quoted."


def _volume(report: Report) -> str | None:
    log, gains = report.analysis.log, report.analysis.gains
    if gains is None:
        return None
    what = "units sold" if log.roles.units else "sales"
    estimate = _estimate(gains.relative_volume)
    return f"In the log, the number of {what} would change by an estimated {estimate}."


def _estimate(value: Value) -> str:
    middle, low, high = (change(max(end, -1)) for end in value)
    return f"{middle}, and very likely between {low} and {high}"


def _single_price(report: Report) -> str | None:
    single, log = report.single_price, report.analysis.log
    if single is None:
        return None
    reference = log.roles.reference_price
    price = f"{single.price:.0%} of {reference!r}" if reference else amount(single.price)
    best = f"For the log's customers, the best single price for everyone is {price}."
    if single.advice_gain is None:
        return best
    if single.advice_gain.low <= 0:
        return f"{best} The log does not show that a price for each customer earns more than that."
    if report.analysis.assessment.verdict != Verdict.ACT:
        return best
    extra, low, high = (rough(log.offers.sum() * end, 2) for end in single.advice_gain)
    return f"{best} A price for each customer would earn about {extra} more, from {low} to {high}."


def test_steps(report: Report, test: PriceTest, file: str) -> list[str]:
    roles, rows = report.analysis.log.roles, len(test.prices)
    fill = " and ".join(map(repr, columns_to_fill(report.analysis.log.schema)))
    steps = [
        f"Quote the prices in {file}. Each was drawn at random, from about {test.lowest:.0%} to "
        f"{test.highest:.0%} of the customer's usual price. Nobody should choose who gets which. "
        "Some of them will earn less than your present prices.",
        f"Make about {test.offers_needed:,} offers. That gives four chances in five of showing a "
        f"gain of {test.detectable_gain:.0%} over the mix of test prices, if there is one.",
        f"Fill in {fill} as in your log"
        + (f", and correct {roles.date!r}." if roles.date else "."),
    ]
    if not report.request.customers:
        named = " and ".join(map(repr, identifying_columns(report))) or "their row in the log"
        steps[0] += (
            f" The rows are the log's customers, and the file gives {named}. To test on others, "
            "add --customers FILE."
        )
    if test.untestable:
        steps[0] += f" It leaves out {test.untestable:,} customers whose limits allow one price."
    if roles.offers:
        steps[1] += (
            f" That is about {math.ceil(test.offers_needed / rows):,} for each row of the file."
        )
    elif len(np.unique(test.customers)) < rows:
        steps[1] += " The file goes through the customers more than once to get there."
    if not roles.offers and rows < test.offers_needed:
        steps[1] += f" It holds only the first {rows:,}."
    return steps
