"""The choice among the models of demand, by their loss on held-out rows."""

import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple

import numpy as np
from joblib import cpu_count
from threadpoolctl import threadpool_limits

from pricelearn.advice.acceptance import log_losses
from pricelearn.advice.groups import FEWEST_GROUPS, error_of_sum
from pricelearn.advice.log import Log
from pricelearn.advice.sales_model import SalesModel, TrainingSet
from pricelearn.core.arrays import Array
from pricelearn.demand.logistic import SplineLogistic

# The slowest comes first, so that the others are fitted beside it.
CANDIDATES = ("demand", "logistic", "splines", "trees")
# A model is fitted to a random sample of at most so many rows, and rows times columns.
MOST_FITTED_ROWS, MOST_FITTED_CELLS = 200_000, 8_000_000
SMALL_LOG = 2000
# Two models are fitted at a time up to this many rows. Beyond it they would take too much memory.
LARGE_LOG = 100_000
# Candidates are scored on enough folds to hold this many rows, and of the rarer outcome.
ENOUGH_ROWS, ENOUGH_OF_EACH = 3000, 800
FEWEST_REFUSALS = 5
# Steps make for erratic best prices, so trees must win by a standard error, or by this much.
TREES_MARGIN = 0.005
# Prices relative to the usual one are tried once the features explain this share of them.
RELATIVE_FROM = 0.1


class Fit(NamedTuple):
    name: str
    without: int | None  # the fold that is held out
    is_relative: bool


class ModelSelection:
    """Each candidate is scored on folds that it was not fitted to."""

    def __init__(self, log: Log, candidates: Sequence[str] = CANDIDATES) -> None:
        self._log = log
        self._shuffled = np.random.default_rng(0).permutation(len(log))
        self.folds = _folds(log, self._shuffled)
        self._scored_folds = range(_folds_to_score(log, len(self.folds)))
        self._scored_rows = np.concatenate([self.folds[fold] for fold in self._scored_folds])
        self._training: dict[tuple[int | None, bool], TrainingSet] = {}
        self._fitted: dict[Fit, SalesModel] = {}
        self._is_relative = self._relative_prices_fit_better()
        names = _applicable(candidates, log)
        losses = self._losses([*names, "constant"], self._is_relative)
        self.winner = self._best({name: losses[name] for name in names or ["constant"]})
        offers = log.offers[self._scored_rows]
        self.log_loss = {n: float(np.average(loss, weights=offers)) for n, loss in losses.items()}
        lead = _lead(losses[self.winner], losses["constant"], log, self._scored_rows)
        self.beats_constant = lead > 2
        self.has_relative_cliff = self._is_relative and self._has_cliff()
        all_folds = [*range(len(self.folds)), None]
        self._fit([Fit(self.winner, without, self._is_relative) for without in all_folds])

    def model(self, without: int | None = None) -> SalesModel:
        """The winner, fitted to all folds or to all but one."""
        return self._fitted[Fit(self.winner, without, self._is_relative)]

    def held_out_sales(self, prices: Array) -> Array:
        """Each row's expected sales at its price, from the winner fitted to the other folds."""
        sales = np.empty(len(prices))
        for fold, rows in enumerate(self.folds):
            sales[rows] = self.model(fold).sales(self._log.customers.of(rows), prices[rows])
        return sales

    @cached_property
    def errors(self) -> Array:
        """Each row's sales less what was expected at its logged price, from the other folds."""
        return self._log.sales - self.held_out_sales(self._log.prices)

    def _fit(self, fits: list[Fit]) -> None:
        """Side by side. Each has one thread, which gives the same digits on any number of cores."""
        fits = [fit for fit in fits if fit not in self._fitted]
        training = [self._training_set(fit.without, fit.is_relative) for fit in fits]
        names = [fit.name for fit in fits]
        earlier = [self._earlier(fit) for fit in fits]
        # scikit-learn changes the warning filters as it fits, and threads can leave them changed.
        with (
            warnings.catch_warnings(),
            threadpool_limits(1, "blas"),
            ThreadPoolExecutor(min(2, cpu_count()) if len(self._log) <= LARGE_LOG else 1) as pool,
        ):
            models = pool.map(TrainingSet.fit, training, names, earlier)
            self._fitted |= dict(zip(fits, models, strict=True))

    def _earlier(self, fit: Fit) -> SalesModel | None:
        """Only the fit to all rows may start from a fold's, since it holds nothing out."""
        return self._fitted.get(fit._replace(without=0)) if fit.without is None else None

    def _training_set(self, without: int | None, is_relative: bool) -> TrainingSet:
        if (without, is_relative) not in self._training:
            held_out = np.empty(0, int) if without is None else self.folds[without]
            most = min(MOST_FITTED_ROWS, MOST_FITTED_CELLS // self._log.customers.X.shape[1])
            rows = self._shuffled[~np.isin(self._shuffled, held_out)][:most]
            with threadpool_limits(1, "blas"):
                self._training[without, is_relative] = TrainingSet(self._log, rows, is_relative)
        return self._training[without, is_relative]

    def _losses(self, names: list[str], is_relative: bool) -> dict[str, Array]:
        """Each model's loss on each of the scored rows."""
        fits = {n: [Fit(n, fold, is_relative) for fold in self._scored_folds] for n in names}
        self._fit([fit for own in fits.values() for fit in own])
        return {name: np.concatenate(list(map(self._fold_losses, fits[name]))) for name in names}

    def _fold_losses(self, fit: Fit) -> Array:
        assert fit.without is not None
        log, rows = self._log, self.folds[fit.without]
        chances = self._fitted[fit].chances(log.customers.of(rows), log.prices[rows])
        return log_losses(chances, log.sold[rows])

    def _relative_prices_fit_better(self) -> bool:
        """Judged with the two models that are quick and can bend."""
        log = self._log
        unexplained = log.offsets.var()
        if unexplained >= (1 - RELATIVE_FROM) * np.log(log.shares).var():
            return False

        def least_loss(is_relative: bool) -> float:
            losses = self._losses(["splines", "trees"], is_relative).values()
            return min(loss @ log.offers[self._scored_rows] for loss in losses)

        return bool(least_loss(is_relative=True) < least_loss(is_relative=False))

    def _has_cliff(self) -> bool:
        fits = (Fit("splines", fold, self._is_relative) for fold in self._scored_folds)
        models = (self._fitted[fit].acceptance for fit in fits)
        return any(isinstance(model, SplineLogistic) and model.has_cliff for model in models)

    def _best(self, losses: dict[str, Array]) -> str:
        offers = self._log.offers[self._scored_rows]
        means = {name: np.average(loss, weights=offers) for name, loss in losses.items()}
        first, *others = sorted(means, key=lambda name: means[name])
        if "splines" in others and self._has_cliff():
            # A smooth curve smears a cliff at little cost in loss, and at much in revenue.
            lead = _lead(losses[first], losses["splines"], self._log, self._scored_rows)
            if lead <= 1:
                return "splines"
        if first != "trees" or not others:
            return first
        second = others[0]
        wins_by_margin = means[second] - means[first] > TREES_MARGIN
        lead = _lead(losses[first], losses[second], self._log, self._scored_rows)
        return first if wins_by_margin or lead > 1 else second


def _lead(losses: Array, other_losses: Array, log: Log, rows: Array) -> float:
    """How much lower the first losses on these rows are, in standard errors."""
    gaps, offers = other_losses - losses, log.offers[rows]
    deviations = offers * (gaps - np.average(gaps, weights=offers))
    return float(gaps @ offers / (error_of_sum(deviations, log.groups[rows]) + 1e-12))


def _folds_to_score(log: Log, folds: int) -> int:
    rarer = min(log.offers @ log.sold, log.offers @ (1 - log.sold))
    share = max(ENOUGH_ROWS / len(log), ENOUGH_OF_EACH / max(rarer, 1))
    return min(folds, int(np.ceil(share * folds)))


def _applicable(candidates: Sequence[str], log: Log) -> list[str]:
    if log.offers @ (1 - log.sold) < FEWEST_REFUSALS:
        return []
    return [name for name in candidates if not (name == "demand" and log.roles.offers)]


def _folds(log: Log, shuffled: Array) -> list[Array]:
    """Each fold has its share of the sales, and a group's rows stay together."""
    count = 5 if len(log) < SMALL_LOG else 3
    groups = log.groups if log.groups.max() + 1 >= FEWEST_GROUPS else np.arange(len(log))
    sales = np.bincount(groups, log.sold)
    order = shuffled[shuffled < len(sales)]
    order = order[np.argsort(sales[order], kind="stable")]
    fold_of_group = np.empty(len(sales), int)
    fold_of_group[order] = np.arange(len(sales)) % count
    return [np.flatnonzero(fold_of_group[groups] == fold) for fold in range(count)]
