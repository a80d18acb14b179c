"""Looking through a log's columns for one that explains the price, or is explained by it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricelearn.advice.checks.any_column import guessed_values
from pricelearn.advice.checks.confounding import (
    CLEAR,
    LEAST_BIAS,
    LEAST_EXPLAINED,
    SUSPICIOUS,
    Quotes,
    suspicion_of,
)
from pricelearn.advice.checks.explaining import explained_share, slope, views
from pricelearn.advice.checks.formulas import formula_partner, moves_with_price, repeats_price
from pricelearn.advice.checks.remedies import remedy
from pricelearn.advice.column_names import NOT_A_QUANTITY, PRICE, QUANTITY, mentions
from pricelearn.advice.log import Log
from pricelearn.core.arrays import Array
from pricelearn.offers.findings import Finding, Kind
from pricelearn.tabular.table import Column, plain_name

SAMPLE_ROWS, MOST_NAMED = 30_000, 3


class ColumnChecks:
    def __init__(self, log: Log, others: list[Column], errors: Array) -> None:
        """`errors` are the sales less those that the model expects, on held-out rows."""
        rows = np.random.default_rng(0).permutation(len(log))[:SAMPLE_ROWS]
        self._roles, self._prices = log.roles, log.prices[rows]
        self._sold = log.sold[rows] > 0
        self._quotes = Quotes(
            shares=log.shares[rows],
            offsets=log.offsets[rows],
            surprise=errors[rows] / log.sales.mean(),
        )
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
        if name == roles.date:
            yield from self._check_date(column)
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
            log_prices = np.log(self._quotes.shares)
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
        return "the price" if moves_with_price(column, self._prices, self._quotes.offsets) else None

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
        is_named_so = mentions(name, QUANTITY) and not mentions(name, PRICE)
        is_named_otherwise = mentions(name, NOT_A_QUANTITY) and not is_named_so
        if self._roles.units or column.dtype != float or is_named_otherwise:
            return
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
        fall = slope((sizes / max(sizes.mean(), 1e-9)).to_numpy(), self._quotes.offsets[buyers])
        if fall.value < -LEAST_BIAS / 2 and fall.score < -(SUSPICIOUS if is_named_so else CLEAR):
            how = f"Name it with --units {name}"
            if is_total:
                how = "Divide it by the price, and name that column with --units"
            message = (
                f"by the column {name!r}, customers who paid more bought less, and the advice "
                f"counts every sale as one unit. {how}. If it is no quantity, remove it from the "
                "file"
            )
            yield Finding(Kind.UNNAMED_QUANTITY, message, name)

    def _check_other(self, column: pd.Series) -> Iterator[tuple[float, Finding]]:
        """At most one finding, with the share of the prices that the column explains."""
        name, roles = str(column.name), self._roles
        suspicion = suspicion_of(column, self._quotes, roles)
        if suspicion and not self._is_computed(column):
            moves = "moves" if suspicion.is_clear else "may move"
            message = (
                f"the column {name!r} explains {suspicion.share:.0%} of the differences in price "
                f"between similar customers, and it {moves} sales too. The advice would mistake "
                "its effect for that of the price. "
                f"{remedy(column, self._prices, suspicion.as_labels, roles)}"
            )
            kind = Kind.CONFOUNDER if suspicion.is_clear else Kind.POSSIBLE_CONFOUNDER
            yield suspicion.share, Finding(kind, message, name)
        elif _is_date(column) and not roles.date and self._sales_follow(column):
            message = f"sales changed over time. For today's prices, add --date {name}"
            yield 0.0, Finding(Kind.UNNAMED_TREND, message, name)

    def _check_date(self, dates: pd.Series) -> Iterator[Finding]:
        """A trend, a season and weekends are allowed for, but not busy hours or special days."""
        suspicion = suspicion_of(dates, self._quotes, self._roles)
        if suspicion and suspicion.is_clear:
            message = (
                f"prices and sales both follow {dates.name!r} in a way that no trend or season "
                "explains, as with busy hours or special days. Add a column that marks those to "
                "--features"
            )
            yield Finding(Kind.CONFOUNDER, message, str(dates.name))

    def _is_computed(self, column: pd.Series) -> bool:
        if column.dtype != float:
            return False
        return repeats_price(column, self._prices) or bool(self._computed_from(column))

    def _sales_follow(self, dates: pd.Series) -> bool:
        curves = (view for view in views(dates) if not view.is_labels)
        surprise = self._quotes.surprise
        return any(explained_share(surprise, view.predict(surprise)) for view in curves)


def _is_date(column: pd.Series) -> bool:
    return bool(pd.api.types.is_datetime64_any_dtype(column))
