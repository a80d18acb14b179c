"""The choice among the models of demand, by their loss on held-out rows."""

import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from joblib import cpu_count
from threadpoolctl import threadpool_limits

from pricelearn.core.arrays import Array
from pricelearn.demand.comparison import Comparison
from pricelearn.demand.logistic import SplineLogistic
from pricelearn.logs.groups import FEWEST_GROUPS
from pricelearn.logs.log import Log
from pricelearn.logs.sales.model import SalesModel, TrainingSet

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
    is_relative: bool
    without: int | None  # the fold that is held out


class Fitter:
    """Fits models to a log without one of its folds, and each only once."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self._shuffled = np.random.default_rng(0).permutation(len(log))
        self.folds = _folds(log, self._shuffled)
        self.scored_folds = range(_folds_to_score(log, len(self.folds)))
        self._training: dict[tuple[bool, int | None], TrainingSet] = {}
        self._fitted: dict[Fit, SalesModel] = {}

    def fitted(self, fits: list[Fit]) -> list[SalesModel]:
        """Side by side. Each has one thread, which gives the same digits on any number of cores."""
        new = [fit for fit in fits if fit not in self._fitted]
        # scikit-learn changes the warning filters as it fits, and threads can leave them changed.
        with (
            warnings.catch_warnings(),
            threadpool_limits(1, "blas"),
            ThreadPoolExecutor(min(2, cpu_count()) if len(self.log) <= LARGE_LOG else 1) as pool,
        ):
            training = [self._training_set(fit) for fit in new]
            names, starts = [fit.name for fit in new], [self._start(fit) for fit in new]
            models = pool.map(TrainingSet.fit, training, names, starts)
            self._fitted |= dict(zip(new, models, strict=True))
        return [self._fitted[fit] for fit in fits]

    def compare(self, names: list[str], is_relative: bool) -> Comparison:
        log = self.log
        fits = [Fit(name, is_relative, fold) for name in names for fold in self.scored_folds]
        chances = {name: np.empty(len(log)) for name in names}
        for fit, model in zip(fits, self.fitted(fits), strict=True):
            rows = self.folds[fit.without or 0]
            chances[fit.name][rows] = model.chances(log.customers.take(rows), log.prices[rows])
        rows = np.concatenate([self.folds[fold] for fold in self.scored_folds])
        scored = {name: own[rows] for name, own in chances.items()}
        return Comparison.of(scored, log.sold[rows], log.offers[rows], log.groups[rows])

    def finds_cliff(self, is_relative: bool) -> bool:
        models = self.fitted([Fit("splines", is_relative, fold) for fold in self.scored_folds])
        curves = (model.acceptance for model in models)
        return any(isinstance(curve, SplineLogistic) and curve.has_cliff for curve in curves)

    def _start(self, fit: Fit) -> SalesModel | None:
        """Only the fit to all rows may start from a fold's, since it holds nothing out."""
        return self._fitted.get(fit._replace(without=0)) if fit.without is None else None

    def _training_set(self, fit: Fit) -> TrainingSet:
        if (key := (fit.is_relative, fit.without)) not in self._training:
            held_out = np.empty(0, int) if fit.without is None else self.folds[fit.without]
            most = min(MOST_FITTED_ROWS, MOST_FITTED_CELLS // self.log.customers.X.shape[1])
            rows = self._shuffled[~np.isin(self._shuffled, held_out)][:most]
            self._training[key] = TrainingSet(self.log, rows, fit.is_relative)
        return self._training[key]


@dataclass(frozen=True)
class Selection:
    log: Log
    folds: list[Array]
    comparison: Comparison
    winner: str
    has_relative_cliff: bool
    fold_models: list[SalesModel]  # the winner, fitted without each fold
    model: SalesModel  # the winner, fitted to all

    @property
    def log_loss(self) -> dict[str, float]:
        return {name: self.comparison.loss(name) for name in self.comparison.losses}

    def held_out_sales(self, prices: Array) -> Array:
        """Each row's expected sales at its price, from the winner fitted to the other folds."""
        sales = np.empty(len(prices))
        for rows, model in zip(self.folds, self.fold_models, strict=True):
            sales[rows] = model.sales(self.log.customers.take(rows), prices[rows])
        return sales

    @cached_property
    def errors(self) -> Array:
        """Each row's sales less what was expected at its logged price, from the other folds."""
        return self.log.sales - self.held_out_sales(self.log.prices)


def select_model(log: Log, candidates: Sequence[str] = CANDIDATES) -> Selection:
    fitter, names = Fitter(log), _applicable(candidates, log)
    is_relative = _relative_prices_fit_better(fitter)
    comparison = fitter.compare([*names, "constant"], is_relative)
    has_cliff = "splines" in names and fitter.finds_cliff(is_relative)
    winner = _best(comparison, names or ["constant"], has_cliff)
    all_folds = [*range(len(fitter.folds)), None]
    *fold_models, model = fitter.fitted([Fit(winner, is_relative, fold) for fold in all_folds])
    return Selection(
        log, fitter.folds, comparison, winner, is_relative and has_cliff, fold_models, model
    )


def _relative_prices_fit_better(fitter: Fitter) -> bool:
    """Judged with the two models that are quick and can bend."""
    if fitter.log.explained_share <= RELATIVE_FROM:
        return False
    names = ["splines", "trees"]
    relative, plain = (min(map(fitter.compare(names, way).loss, names)) for way in (True, False))
    return relative < plain


def _best(comparison: Comparison, names: list[str], has_cliff: bool) -> str:
    first, *others = sorted(names, key=comparison.loss)
    # A smooth curve smears a cliff at little cost in loss, and at much in revenue.
    if has_cliff and comparison.lead(first, "splines") <= 1:
        return "splines"
    if first != "trees" or not others:
        return first
    wins_by_margin = comparison.loss(others[0]) - comparison.loss(first) > TREES_MARGIN
    return first if wins_by_margin or comparison.lead(first, others[0]) > 1 else others[0]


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
