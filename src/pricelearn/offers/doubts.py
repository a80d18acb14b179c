"""Signs that a log cannot show how demand responds to price."""

from collections.abc import Sequence

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from pricelearn.core.arrays import Array, standardised

# The least standard deviation of prices, as a share of their mean.
LEAST_VARIATION = 0.02
# The most of the prices' variance that the features may explain, unless they typically miss a
# price by the second share.
MOST_EXPLAINED, LEAST_MISS = 0.95, 0.05
SAMPLE_ROWS, FEWEST_ROWS = 50_000, 20
NOT_FALLING = "acceptance does not clearly fall with price among customers with the same features"
RISING = "acceptance clearly rises with price"


def doubts(X: Array, prices: Array, sold: Array, words: Sequence[str]) -> list[str]:
    """`words` are how the log writes a refusal and a sale."""
    if len(X) < FEWEST_ROWS:
        return []
    rows = np.random.default_rng(0).permutation(len(X))[:SAMPLE_ROWS]
    X, prices, sold = standardised(X[rows]), prices[rows], sold[rows]
    variation = prices.std() / prices.mean()
    if variation < LEAST_VARIATION:
        return [f"prices hardly vary: their standard deviation is {variation:.1%} of their mean"]
    found = []
    design = np.column_stack([np.ones(len(X)), X, X**2])
    explained, missed = _explained(X, design, prices)
    if explained > MOST_EXPLAINED and missed < LEAST_MISS:
        found.append(f"prices are all but determined by the features (R^2 = {explained:.2f})")
    both = np.column_stack([prices, sold])
    price_left, sold_left = (both - design @ np.linalg.lstsq(design, both)[0]).T
    products = price_left * sold_left
    error = np.sqrt(products @ products)
    if products.sum() > 3 * error:
        found.append(
            f"{RISING} among customers with the same features. If the outcome marks refusals, swap "
            f"it: set `accepted_words` to [{words[0]}] and `rejected_words` to [{words[1]}]. If "
            "not, keener customers were quoted more, and the log cannot show what a price does"
        )
    elif products.sum() >= -2 * error:
        found.append(NOT_FALLING)
    return found


def _explained(X: Array, design: Array, prices: Array) -> tuple[float, float]:
    """Held-out R^2 and median relative miss: of a quadratic for formulas, or trees for tariffs."""
    cut = 2 * len(X) // 3
    quadratic = design[cut:] @ np.linalg.lstsq(design[:cut], prices[:cut])[0]
    trees = HistGradientBoostingRegressor(learning_rate=0.3, max_iter=30, early_stopping=False)
    guesses = quadratic, trees.fit(X[:cut], prices[:cut]).predict(X[cut:])
    errors = np.array(guesses) - prices[cut:]
    missed = np.median(np.abs(errors) / prices[cut:], axis=1).min()
    return 1 - np.mean(errors**2, axis=1).min() / prices.var(), missed
