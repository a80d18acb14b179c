"""The advice in plain sentences. None claims more than its interval shows."""

from collections.abc import Callable

import numpy as np

from pricelearn.advice.price_test.design import PriceTest
from pricelearn.advice.price_test.sheet import columns_to_fill
from pricelearn.advice.report import Report
from pricelearn.advice.valuation.value import Value
from pricelearn.advice.verdict import Verdict
from pricelearn.logs.logged_prices import as_discounts

HEADLINES = {
    Verdict.ACT: "the advised prices should earn more",
    Verdict.TEST: "try these prices before you rely on them",
    Verdict.STOP: "do not use these prices",
}
MODEL_NAMES = {
    "logistic": "logistic regression",
    "splines": "logistic regression on splines",
    "demand": "the adaptive policy's model",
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
    sentences = [_prices(report), _gain(report), _volume(report), _single_price(report)]
    if (limited := float(report.analysis.choice.limited.mean())) >= WORTH_A_MENTION:
        sentences.append(
            f"For {share(limited)} of customers a better price may lie beyond those that were "
            "well tried. The advice does not go there."
        )
    return [text for text in sentences if text]


def _prices(report: Report) -> str:
    log, prices = report.analysis.log, report.analysis.choice.prices
    reference, usual = log.customers.reference, report.analysis.customers_now.quoted.usual
    what, values = "price", prices
    write: Callable[[float], str] = amount
    if log.roles.discount:
        what, values = "discount", as_discounts(prices, reference, log.roles)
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


def _gain(report: Report) -> str | None:
    log, gains = report.analysis.log, report.analysis.gains
    if gains is None:
        return None
    offers, logged, goal = log.offers.sum(), log.mean(log.margins), log.roles.goal
    earned = f"The log's {offers:,.0f} offers earned {rough(offers * logged, 3)} in {goal}."
    total = rough(abs(offers * gains.margin.value), 2)
    direction = "more" if gains.margin.value >= 0 else "less"
    relative = f": {_estimate(gains.relative_margin)}" if gains.relative_margin else ""
    if report.analysis.assessment.verdict == Verdict.ACT:
        return f"{earned} The advised prices would have earned about {total} more{relative}."
    condition = "If the log is sound," if gains.is_shown else "No gain is shown. At a guess,"
    return (
        f"{earned} {condition} the advised prices would have earned {total} {direction}{relative}."
    )


def _volume(report: Report) -> str | None:
    log, gains = report.analysis.log, report.analysis.gains
    if gains is None:
        return None
    what = "units sold" if log.roles.units else "sales"
    estimate = _estimate(gains.relative_volume)
    return f"The number of {what} would change by an estimated {estimate}."


def _estimate(value: Value) -> str:
    middle, low, high = (change(max(end, -1)) for end in value)
    return f"{middle}, and very likely between {low} and {high}"


def _single_price(report: Report) -> str | None:
    single, log = report.single_price, report.analysis.log
    if single is None:
        return None
    reference = log.roles.reference_price
    price = f"{single.price:.0%} of {reference!r}" if reference else amount(single.price)
    best = f"The best single price for everyone is {price}."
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
        steps[0] += " The rows are the log's customers; add --customers FILE to test on others."
    if len(np.unique(test.customers)) < rows:
        steps[1] += " The file goes through the customers more than once to get there."
    if not roles.offers and rows < test.offers_needed:
        steps[1] += f" It holds only the first {rows:,}."
    return steps
