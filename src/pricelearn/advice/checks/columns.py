"""Looking through a log's columns for one that explains the price, or is explained by it."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.advice.checks.any_column import guessed_values
from pricelearn.advice.checks.explaining import View, explained_share, slope, views
from pricelearn.advice.checks.formulas import formula_partner, moves_with_price, repeats_price
from pricelearn.advice.checks.remedies import remedy
from pricelearn.advice.log import Log
from pricelearn.core.arrays import Array
from pricelearn.offers.findings import Finding, Kind
from pricelearn.tabular.table import Column, plain_name

SAMPLE_ROWS, MOST_NAMED = 30_000, 3
QUANTITY_NAME = re.compile(r"unit|q(?:uanti)?ty|volume|pieces|items|seats|menge", re.I)
ARM_NAME = re.compile(r"arm|variant|group|test|cell|treat|bucket|condition|price|offer", re.I)
# A column is looked at more closely once it explains this share of the prices.
LEAST_EXPLAINED, MUCH_EXPLAINED = 0.02, 0.2
# Holding it fixed must move the elasticity by this much, and by so many standard errors.
LEAST_BIAS, CLEAR, SUSPICIOUS = 0.2, 3.5, 2.5
# Labels that have one price each may be the arms of a test, if they are no more than these.
MOST_ARMS = 12


class ColumnChecks:
    def __init__(self, log: Log, others: list[Column], errors: Array) -> None:
        """`errors` are the sales less those that the model expects, on held-out rows."""
        rows = np.random.default_rng(0).permutation(len(log))[:SAMPLE_ROWS]
        self._roles, self._prices = log.roles, log.prices[rows]
        self._shares = log.shares[rows]
        self._offsets = log.customers.offsets(log.prices)[rows]
        self._sold = log.sold[rows] > 0
        # As shares of the mean, so that a slope on log price is an elasticity.
        self._surprise = errors[rows] / log.sales.mean()
        features = log.features.iloc[rows].reset_index(drop=True)
        self._features = [column for _, column in features.items()]
        self._others = [guessed_values(column, log.features.index[rows]) for column in others]
        self._numbers = [c for c in self._features + self._others if c.dtype == float]

    def findings(self) -> list[Finding]:
        about_features = [f for column in self._features for f in self._check_feature(column)]
        quantities = [f for column in self._others for f in self._check_quantity(column)]
        known_before = [column for column in self._others if not self._follows_sale(column)]
        ranked = [pair for column in known_before for pair in self._check_other(column)]
        ranked.sort(key=lambda pair: (pair[1].kind != Kind.CONFOUNDER, -pair[0]))
        return about_features + quantities + [finding for _, finding in ranked[:MOST_NAMED]]

    def _check_feature(self, column: pd.Series) -> Iterator[Finding]:
        name, roles = str(column.name), self._roles
        if plain_name(name) in map(plain_name, [roles.date, roles.cost, roles.reference_price]):
            return
        if column.dtype == float and (source := self._computed_from(column)):
            message = (
                f"the feature {name!r} seems to be computed from {source}. It cannot stay as it is "
                "while the price changes, which the advice assumes. Leave it out, and use what it "
                "was computed from"
            )
            yield Finding(Kind.FEATURE_FOLLOWS_PRICE, message, name)
        if _is_date(column) and not roles.date:
            log_prices = np.log(self._shares)
            shares = [explained_share(log_prices, v.predict(log_prices)) for v in views(column)]
            if max(shares, default=0) > LEAST_EXPLAINED:
                message = (
                    f"prices moved with {name!r}, and as a feature it has each row priced for its "
                    f"own date. For today's prices, name it with --date {name}"
                )
                yield Finding(Kind.DATE_IS_A_FEATURE, message, name)

    def _computed_from(self, column: pd.Series) -> str | None:
        if partner := formula_partner(column, self._prices, self._numbers):
            return f"the price and {partner!r}"
        return "the price" if moves_with_price(column, self._prices, self._offsets) else None

    def _follows_sale(self, column: pd.Series) -> bool:
        """Whether its values all but tell the outcome, as a revenue or a status does."""
        codes = pd.factorize(column, use_na_sentinel=False)[0]
        sides = [codes[self._sold], codes[~self._sold]]
        if not all(map(len, sides)):
            return False
        shares = np.array([np.bincount(s, minlength=codes.max() + 1) / len(s) for s in sides])
        return bool(np.minimum(*shares).sum() < 0.25 and shares.max() > 0.5)

    def _check_quantity(self, column: pd.Series) -> Iterator[Finding]:
        name = str(column.name)
        if self._roles.units or column.dtype != float:
            return
        is_named_so = bool(QUANTITY_NAME.search(name)) and "price" not in name.lower()
        buyers = self._sold & (column > 0).to_numpy()
        nothing_if_refused = not self._sold.all() and np.mean(column[~self._sold] > 0) < 0.05
        if not (is_named_so or nothing_if_refused) or buyers.sum() < 0.9 * self._sold.sum():
            return
        amounts, prices = column[buyers], self._prices[buyers]
        # An order's total tells its quantity too.
        is_total = np.allclose(amounts / prices, (amounts / prices).round(), atol=0.01)
        if not (is_total or is_named_so) and (amounts % 1).any():
            return
        sizes = (amounts / prices).round() if is_total else amounts
        fall = slope((sizes / max(sizes.mean(), 1e-9)).to_numpy(), self._offsets[buyers])
        if fall.value < -LEAST_BIAS / 2 and fall.score < -(SUSPICIOUS if is_named_so else CLEAR):
            how = f"Name it with --units {name}"
            if is_total:
                how = "Divide it by the price, and name that column with --units"
            message = (
                f"by the column {name!r}, customers who paid more bought less, and the advice "
                f"counts every sale as one unit. {how}"
            )
            yield Finding(Kind.UNNAMED_QUANTITY, message, name)

    def _check_other(self, column: pd.Series) -> Iterator[tuple[float, Finding]]:
        """At most one finding, with the share of the prices that the column explains."""
        name, kinds = str(column.name), []
        for view in views(column):
            predicted = view.predict(self._offsets)
            share = explained_share(self._offsets, predicted)
            if share > LEAST_EXPLAINED and (
                kind := self._confounding(name, view, predicted, share)
            ):
                kinds.append((kind == Kind.CONFOUNDER, share, view.is_labels))
        if kinds and not self._is_computed(column):
            is_clear, share, as_labels = max(kinds)
            effect = "and it moves sales too" if is_clear else "and it may move sales too"
            message = (
                f"the column {name!r} explains {share:.0%} of the differences in price between "
                f"similar customers, {effect}. The advice would mistake its effect for that of the "
                f"price. {remedy(column, self._prices, as_labels, self._roles)}"
            )
            yield (
                share,
                Finding(Kind.CONFOUNDER if is_clear else Kind.POSSIBLE_CONFOUNDER, message, name),
            )
        elif _is_date(column) and not self._roles.date and self._sales_follow(column):
            message = f"sales changed over time. For today's prices, add --date {name}"
            yield 0.0, Finding(Kind.UNNAMED_TREND, message, name)

    def _confounding(self, name: str, view: View, predicted: Array, share: float) -> Kind | None:
        """Compares the effect of the part of the price that the column explains with the rest's."""
        if view.is_labels:
            prices_per_label = pd.Series(self._shares).groupby(view.codes).nunique()
            if len(prices_per_label) <= MOST_ARMS and prices_per_label.max() == 1:
                is_a_test = self._roles.is_randomised or ARM_NAME.search(name)
                return None if is_a_test else Kind.CONFOUNDER
        difference = slope(self._surprise, predicted, self._offsets)
        matters = abs(difference.value) * share > LEAST_BIAS
        if matters and abs(difference.score) > CLEAR:
            return Kind.CONFOUNDER
        # Sixty accounts with a price each are sixty observations, however many rows they fill.
        is_declared = plain_name(name) == plain_name(self._roles.customer_id)
        if view.is_labels and share > MUCH_EXPLAINED and not is_declared:  # noqa: SIM102
            if explained_share(self._surprise, view.predict(self._surprise)):
                return Kind.CONFOUNDER
        if matters and abs(difference.score) > SUSPICIOUS and share > MUCH_EXPLAINED:
            return Kind.POSSIBLE_CONFOUNDER
        return None

    def _is_computed(self, column: pd.Series) -> bool:
        if column.dtype != float:
            return False
        return repeats_price(column, self._prices) or bool(self._computed_from(column))

    def _sales_follow(self, dates: pd.Series) -> bool:
        curves = (view for view in views(dates) if not view.is_labels)
        return any(explained_share(self._surprise, v.predict(self._surprise)) for v in curves)


def _is_date(column: pd.Series) -> bool:
    return bool(pd.api.types.is_datetime64_any_dtype(column))
