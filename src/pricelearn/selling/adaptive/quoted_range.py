"""The warning that a policy's best price is unlike any that it has seen quoted."""

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.errors import DataWarning
from pricelearn.selling.demand.basis import BLOCK
from pricelearn.selling.demand.history import Column, features
from pricelearn.selling.demand.learner import Learner

if TYPE_CHECKING:
    from pricelearn.selling.pricing.quoted import Range

# Finding the ranges takes a second, so they are kept until the history has changed by this share.
STALE = 0.05


class QuotedRange:
    def __init__(self, learner: Learner) -> None:
        self._learner, self._rows = learner, 0
        self._ranges: Callable[[Array], Range]

    def __getstate__(self) -> dict[str, object]:
        """The ranges cannot be pickled, and are found again."""
        return {"_learner": self._learner, "_rows": 0}

    def warn_beyond(self, X: Array, best: Array) -> None:
        rows = self._learner.history.values
        if not rows[:, Column.PRICE].any():
            return
        if abs(len(rows) - self._rows) > STALE * len(rows):
            self._rows, self._ranges = len(rows), self._fitted(rows)
        quoted = self._ranges(X)
        if (outside := quoted.excludes(best)).any():
            row = outside.argmax()
            warnings.warn(
                f"{outside.sum():,} of {len(X):,} best prices lie outside the range that similar "
                f"customers were quoted, so they are guesses: row {row} has {best[row]:.4g}, and "
                f"its range is {quoted.low[row]:.4g} to {quoted.high[row]:.4g}",
                DataWarning,
                stacklevel=3,
            )

    def _fitted(self, rows: Array) -> Callable[[Array], "Range"]:
        # Imported here, so that a simulation does not wait for scikit-learn.
        from pricelearn.selling.pricing.quoted import LIGHT_TRIM, QuotedPrices

        ensemble, takings = self._learner.ensemble, self._learner.takings
        assert ensemble is not None
        prices = np.geomspace(takings.cheapest / 10, 2 * takings.dearest, 60)

        def worth(X: Array) -> Array:
            """The mean valuation of those who are interested."""
            chances = ensemble.curves(X)(np.tile(prices, (len(X), 1))) + 1e-30
            return np.asarray(chances @ np.diff(prices, prepend=0) / chances[:, 0])

        def described(X: Array) -> Array:
            # A policy's own quotes follow its valuations, which a regression would only blur.
            blocks = np.array_split(X, len(X) // BLOCK + 1)
            return np.column_stack([X, np.concatenate([worth(block) for block in blocks])])

        quoted = QuotedPrices.of(described(features(rows)), rows[:, Column.PRICE], LIGHT_TRIM)
        return lambda X: quoted.range(described(X))
