"""Where a refit starts from: the last fit, or else the best of a few crude curves."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from pricelearn.core.arrays import Array
from pricelearn.selling.demand.likelihood import Fitted, Offers
from pricelearn.selling.demand.link import Link
from pricelearn.selling.demand.model import Demand
from pricelearn.selling.demand.prior import EVERYONE, MEAN_INTEREST, POWER
from pricelearn.selling.demand.scales import PriceScale, reference_price
from pricelearn.selling.demand.traits import Trait

FIRST_SCALE = 0.3
# Everyone counts as interested while these shares buy: of the cheapest third of offers, and of all.
CHEAP_SALES, ALL_SALES = 0.75, 0.4
# A share must fall short by this many standard errors.
ERRORS = 2.0
# From higher log-odds of interest the likelihood is too flat to climb.
HIGHEST_START = 2.0


class Start(NamedTuple):
    fitted: Fitted
    doubt: Array
    pivot: float
    all_interested: bool


def starting_point(offers: Offers, previous: Demand | None, without: Collection[str]) -> Start:
    reference = reference_price(offers.prices, offers.sold)
    fitted, doubt = (
        _carried_over(previous, offers.X, reference)
        if previous
        else _first_guess(offers, reference)
    )
    log_widths, interest, lifts, tilts = fitted.traits
    offsets = (fitted.scale(offers.prices) - fitted.means) * np.exp(-log_widths)
    # Widths turn about the usual offset. About the mean, they could stand in for its errors.
    cheap, pivot = np.quantile(offsets, [1 / 3, 1 / 2])
    means = fitted.means + pivot * np.expm1(log_widths)
    # Non-buyers can explain any refusal, and so would keep a price that is too high from falling.
    sold = offers.sold / offers.interest_factor
    many_buy = _may_reach(sold[offsets <= cheap], CHEAP_SALES) and _may_reach(sold, ALL_SALES)
    if all_interested := many_buy or "non_buyers" in without:
        interest = np.full(len(means), EVERYONE)
    else:
        interest = interest - max(0, interest.mean() - HIGHEST_START)
    fitted = fitted._replace(means=means, traits=np.array([log_widths, interest, lifts, tilts]))
    return Start(fitted, doubt, float(pivot), all_interested)


def _may_reach(sold: Array, share: float) -> bool:
    return bool(sold.mean() + ERRORS * np.sqrt(share * (1 - share) / len(sold)) > share)


def _first_guess(offers: Offers, reference: float) -> tuple[Fitted, Array]:
    """The likeliest of a few logistic curves that are the same for every customer."""
    scale, link = PriceScale(reference, POWER[0]), Link.logistic(FIRST_SCALE)
    values, zeros = scale(offers.prices), np.zeros(len(offers.prices))

    def loss(guess: tuple[float, float]) -> float:
        mean, interest = guess
        chances = expit(interest) * expit((mean - values) / FIRST_SCALE)
        penalty = ((interest - MEAN_INTEREST[0]) / MEAN_INTEREST[1]) ** 2 / 2
        return penalty - np.log(np.abs(1 - offers.sold - chances) + 1e-9).sum()

    mean, interest = min(((m, i) for m in np.linspace(-1, 3, 21) for i in range(-4, 4)), key=loss)
    traits = np.zeros((len(Trait), len(zeros)))
    traits[Trait.INTEREST] = interest
    return Fitted(zeros + mean, traits, scale, link), zeros


def _carried_over(previous: Demand, X: Array, reference: float) -> tuple[Fitted, Array]:
    """The previous fit and its doubt, about the new reference price and with the link centred."""
    means, doubt, log_widths, *other_traits = previous.belief(X)
    link, shift = previous.link.recentred()
    centre, new = log_widths.mean(), np.array(reference)
    stretch = previous.scale.stretch(new)
    means = (means + shift * np.exp(log_widths) - previous.scale(new)) / stretch
    link = Link(float(link.scale * np.exp(centre) / stretch), link.coefficients)
    scale = PriceScale(reference, previous.scale.power)
    traits = np.array([log_widths - centre, *other_traits])
    return Fitted(means + scale(new), traits, scale, link), doubt / stretch
