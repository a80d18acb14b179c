"""For a replay: boosted trees that are fitted to the recorded prices of the other rows.

It sees the future, but never the price of the row that it quotes for. It is not a bound.
"""

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from pricelearn.simulation.customers import Customers
from pricelearn.simulation.oracles.fixed_price import SettledPrices
from pricelearn.simulation.replay import best_multiple

FOLDS = 10


class OtherRowsPrices(SettledPrices):
    def __init__(self, customers: Customers, seed: int) -> None:
        X, recorded = customers.X, np.asarray(customers.hidden)
        folds = np.random.default_rng(seed).permutation(len(X)) % FOLDS
        prices = np.empty(len(X))
        for fold in range(FOLDS):
            # One more fold is held out, to choose the markdown on.
            quoted, trial = folds == fold, folds == (fold + 1) % FOLDS
            trees = HistGradientBoostingRegressor(early_stopping=False, random_state=0)
            trees.fit(X[~quoted & ~trial], np.log(recorded[~quoted & ~trial]))
            markdown = best_multiple(np.exp(trees.predict(X[trial])), recorded[trial])
            prices[quoted] = markdown * np.exp(trees.predict(X[quoted]))
        super().__init__(np.minimum(prices, customers.market.price_max))
