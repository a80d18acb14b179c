"""The structural model: a mean valuation and a curve of noise around it, both flexible.

Its fit is not convex, and each one only improves on the last. So it takes rows in growing parts.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.model_comparison import log_losses
from pricelearn.selling.demand.curves import one_thread
from pricelearn.selling.demand.fit import refit
from pricelearn.selling.demand.history import MOST_ROWS
from pricelearn.selling.demand.likelihood import Offers
from pricelearn.selling.demand.model import Belief, Demand

# A fit to fewer sales than this says too little to start the next fit from.
FIRST_SALES = 4
# The rows may grow by this factor from one fit to the next.
LEAP = 1.5
# A whole log is first fitted on a sample with this many of its rarer outcome, which grows by this
# factor. All of it is then fitted until a pass gains less than this log-likelihood, or this share.
FIRST_OF_EACH, LOG_LEAP = 200, 2.0
MOST_PASSES, SETTLED_LOSS, SETTLED_SHARE = 8, 1.0, 0.003


@dataclass(frozen=True)
class StructuralCurves:
    demand: Demand
    belief: Belief

    def __call__(self, prices: Array) -> Array:
        return self.demand.chances(self.belief, prices)

    def slanted(self, raised: float, blurred: float) -> "StructuralCurves":
        """Raise each mean by so many standard errors, and average over only so many of them."""
        means, doubt = self.belief[:2]
        belief = self.belief._replace(means=means + raised * doubt, doubt=blurred * doubt)
        return StructuralCurves(self.demand, belief)


@dataclass(frozen=True)
class Structural:
    """It takes only rows of single offers."""

    demand: Demand

    @classmethod
    def of(cls, X: Array, prices: Array, sold: Array, counts: Array | None = None) -> Self:
        assert counts is None
        return cls.starting_from(None, X, prices, sold)

    @classmethod
    def starting_from(cls, model: Self | None, X: Array, prices: Array, sold: Array) -> Self:
        """Fit a whole log, whose order means nothing."""
        rng = np.random.default_rng(0)
        whole = Offers(X, prices, sold, np.ones(len(X))).take(slice(MOST_ROWS))
        offers = whole.take(rng.permutation(len(whole.sold)))
        # A fit to a handful of sales can flatten the curve so far that no later fit steepens it.
        rows, sale_rate = len(offers.sold), offers.sold.mean()
        count = rows if model else int(FIRST_OF_EACH / max(min(sale_rate, 1 - sale_rate), 1 / rows))
        while LEAP * count < rows:
            model = cls.refitted(model, offers.take(slice(count)), (), rng)
            count = int(LOG_LEAP * count)
        # Each fit takes only a few steps. Where sales are rare, it takes many to reach the top.
        loss = np.inf
        for _ in range(MOST_PASSES):
            model = cls.refitted(model, offers, (), rng)
            loss, last_loss = model._loss(whole), loss
            if last_loss - loss < max(SETTLED_LOSS, SETTLED_SHARE * loss):
                break
        assert model is not None
        return model

    @classmethod
    def refitted(
        cls, last: Self | None, offers: Offers, without: Collection[str], rng: np.random.Generator
    ) -> Self:
        previous = last.demand if last and last.demand.sales >= FIRST_SALES else None
        with one_thread():
            return cls(refit(offers, previous, without, rng))

    def curves(self, X: Array) -> StructuralCurves:
        return StructuralCurves(self.demand, self.demand.belief(X))

    def chances(self, X: Array, prices: Array) -> Array:
        return self.curves(X)(prices)

    def _loss(self, offers: Offers) -> float:
        chances = self.chances(offers.X, offers.prices[:, None])[:, 0]
        return float(log_losses(chances, offers.sold, sure=1e-9).sum())
