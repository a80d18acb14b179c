"""The advice in plain sentences. None claims more than its interval shows."""

import numpy as np

from pricelearn.advice.findings import Findings
from pricelearn.advice.fitting import COST_UNCOVERED
from pricelearn.advice.gains import CONFIDENCE, Gains
from pricelearn.advice.next_test import STEP, PriceTest
from pricelearn.advice.value import Value
from pricelearn.offers.doubts import NOT_FALLING, RISING
from pricelearn.offers.misleading import TELLING

MODEL_NAMES = {
    "logistic": "logistic regression",
    "splines": "logistic regression on splines",
    "demand": "pricelearn's demand model",
    "trees": "boosted trees that fall with price",
    "constant": "a constant, for comparison",
}
# A side on which fewer customers than this are limited gets no test in the opening.
WORTH_A_TEST = 0.02


def amount(value: float, digits: int = 4) -> str:
    if abs(value) >= 10**digits:
        return f"{value:,.0f}".replace("-", "\u2212")
    plain = np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")
    return plain.replace("-", "\u2212")


def fixed(value: float) -> str:
    return f"{value:z.2f}".replace("-", "\u2212")


def share(value: float) -> str:
    return f"{value:.0%}" if 0.1 <= value <= 0.99 or value in (0, 1) else f"{value:.1%}"


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def is_usable(found: Findings) -> bool:
    return not any(warning.startswith((RISING, COST_UNCOVERED)) for warning in found.warnings)


def answer(found: Findings) -> list[str]:
    if not is_usable(found):
        return [
            "Do not use these prices. This log cannot show what to charge, and the warnings say "
            "why, and what to check."
        ]
    unclear = NOT_FALLING in found.warnings or found.segments[0]["elasticity"] is None
    caveat = "This log does not clearly show how sales respond to price, so test before you act."
    goal = "revenue" if found.log.cost is None else "margin"
    sentences = [_prices(found), _over_logged(found.gains, goal)]
    if np.ptp(found.choice.prices):
        sentences.append(_over_single(found.gains))
    if (limited := float(np.mean(found.choice.edges != 0))) >= WORTH_A_TEST:
        sentences.append(
            f"For {share(limited)} of customers the price is limited by what was tried on similar "
            "customers, and a better one may lie beyond. A price test, below, would settle it."
        )
    leaks = any(TELLING in warning for warning in found.warnings)
    leak = (
        "A feature seems to have been filled in after the sale, which would make these figures "
        "wrong for new customers. Check the warning about it first."
    )
    return [caveat] * unclear + [leak] * leaks + sentences


def _prices(found: Findings) -> str:
    low, middle, high = np.quantile(found.choice.prices, [0.1, 0.5, 0.9], method="nearest")
    logged = f"The median logged price was {amount(np.median(found.log.prices))}."
    if not np.ptp(found.choice.prices):
        return f"The recommended price is {amount(middle)} for everyone. {logged}"
    if low == high:
        return f"The recommended price is {amount(middle)} for most customers. {logged}"
    return (
        f"The median recommended price is {amount(middle)}, and eight in ten customers get from "
        f"{amount(low)} to {amount(high)}. {logged}"
    )


def _interval(gain: Value) -> str:
    return f"{CONFIDENCE:.0%} interval {amount(gain.low, 2)} to {amount(gain.high, 2)}"


def _over_logged(gains: Gains, goal: str) -> str:
    gain, earned = gains.over_logged, f"{amount(gains.logged, 3)} in {goal} per offer"
    if isinstance(gain, str):
        return f"The logged prices earned {earned}. What the advice would earn is unknown: {gain}."
    if gain.low > 0:
        relative = f", or {share(gain.value / gains.logged)} more" if gains.logged > 0 else ""
        return (
            f"The logged prices earned {earned}. On held-out rows the advice gains "
            f"{amount(gain.value, 2)} per offer ({_interval(gain)}){relative}."
        )
    verdict = "does worse" if gain.high < 0 else "cannot be told from them"
    return (
        f"No gain over the logged prices is shown. They earned {earned}, and on held-out rows the "
        f"advice {verdict}: the difference is {amount(gain.value, 2)} ({_interval(gain)})."
    )


def _over_single(gains: Gains) -> str:
    gain = gains.over_single
    if isinstance(gain, str) or gains.single_price is None or gains.single_range is None:
        return f"There is no comparison with a single price for everyone: {gain}."
    low, high = map(amount, gains.single_range)
    single = (
        f"Of the prices tried on all kinds of customers ({low} to {high}), the best single one is "
        f"{amount(gains.single_price)}."
    )
    if gain.low > 0:
        return f"{single} The advice gains {amount(gain.value, 2)} over it ({_interval(gain)})."
    return (
        f"{single} No gain over it is shown: the difference is {amount(gain.value, 2)} "
        f"({_interval(gain)})."
    )


def price_tests(found: Findings) -> list[str]:
    common = [test for test in found.tests if test.share >= WORTH_A_TEST]
    return [_test(test) for test in common or found.tests]


def _test(test: PriceTest) -> str:
    side, step = "top", f"one {STEP:.0%} higher"
    if not test.upwards:
        side, step = "bottom", f"one with {STEP:.0%} less margin"
    return (
        f"{share(test.share)} of customers are at or beyond the {side} of their range. Choose at "
        f"random between their recommended price and {step} (typically "
        f"{amount(test.price)} against {amount(test.trial)}), for about {test.offers:,} offers at "
        f"each. The new price pays if more than {share(test.break_even)} accept it, against "
        f"{share(test.accepted)} expected now. Then add those offers to the log and run this again."
    )
