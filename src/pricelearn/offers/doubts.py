"""Signs that a log cannot show how demand responds to price."""

from collections.abc import Sequence

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from pricelearn.core.arrays import Array, standardised
from pricelearn.offers.findings import Finding, Kind

# The least standard deviation of prices, as a share of their mean.
LEAST_VARIATION = 0.02
# The most of the prices' variance that the features may explain, unless they typically miss a
# price by the second share.
MOST_EXPLAINED, LEAST_MISS = 0.95, 0.05
SAMPLE_ROWS, FEWEST_ROWS = 50_000, 20


def variation_doubts(X: Array, prices: Array) -> list[Finding]:
    """Whether similar customers were quoted different prices at all."""
    if len(X) < FEWEST_ROWS:
        return []
    X, prices = _sample(X, prices)
    variation = prices.std() / prices.mean()
    if variation < LEAST_VARIATION:
        message = f"prices hardly vary: their standard deviation is {variation:.1%} of their mean"
        return [Finding(Kind.PRICES_HARDLY_VARY, message)]
    explained, missed = _explained(X, prices)
    if explained > MOST_EXPLAINED and missed < LEAST_MISS:
        message = f"prices are all but determined by the features (R^2 = {explained:.2f})"
        return [Finding(Kind.PRICES_FOLLOW_FEATURES, message)]
    return []


def slope_doubts(X: Array, prices: Array, sales: Array, words: Sequence[str]) -> list[Finding]:
    """Whether sales fall with price. `words` are how the log writes a refusal and a sale."""
    if len(X) < FEWEST_ROWS or prices.std() < LEAST_VARIATION * prices.mean():
        return []
    score = slope_score(X, prices, sales)
    if score > 3:
        swap = ""
        if words:
            swap = (
                f"If the outcome marks refusals, swap it: set `accepted_words` to [{words[0]}] and "
                f"`rejected_words` to [{words[1]}]. "
            )
        message = (
            "acceptance clearly rises with price among customers with the same features. "
            f"{swap}If keener customers were quoted more, the log cannot show what a price does: "
            "add what the price-setter knew as a feature, or quote some prices at random"
        )
        return [Finding(Kind.SALES_RISE_WITH_PRICE, message)]
    if score >= -2:
        message = (
            "acceptance does not clearly fall with price among customers with the same features"
        )
        return [Finding(Kind.SALES_DO_NOT_FALL, message)]
    return []


def slope_score(X: Array, prices: Array, sales: Array) -> float:
    """The slope of sales on price among customers with the same features, in standard errors."""
    X, prices, sales = _sample(X, prices, sales)
    design, both = _quadratic(X), np.column_stack([prices, sales])
    residuals = both - design @ np.linalg.lstsq(design, both)[0]
    products = residuals.prod(axis=1)
    return float(products.sum() / (np.linalg.norm(products) + 1e-300))


def _sample(X: Array, *columns: Array) -> list[Array]:
    rows = np.random.default_rng(0).permutation(len(X))[:SAMPLE_ROWS]
    return [standardised(X[rows]), *(column[rows] for column in columns)]


def _quadratic(X: Array) -> Array:
    return np.column_stack([np.ones(len(X)), X, X**2])


def _explained(X: Array, prices: Array) -> tuple[float, float]:
    """Held-out R^2 and median relative miss: of a quadratic for formulas, or trees for tariffs."""
    cut, design = 2 * len(X) // 3, _quadratic(X)
    quadratic = design[cut:] @ np.linalg.lstsq(design[:cut], prices[:cut])[0]
    trees = HistGradientBoostingRegressor(learning_rate=0.3, max_iter=30, early_stopping=False)
    guesses = quadratic, trees.fit(X[:cut], prices[:cut]).predict(X[cut:])
    errors = np.array(guesses) - prices[cut:]
    missed = np.median(np.abs(errors) / prices[cut:], axis=1).min()
    return 1 - np.mean(errors**2, axis=1).min() / prices.var(), missed
