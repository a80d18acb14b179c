"""Made-up logs of quotes whose true demand is known."""

import numpy as np
import pandas as pd
from scipy.special import expit

COLUMNS = {"price": "quote", "accepted": "won"}
WORTH = {"Alder": 50, "Birch": 90, "Dune": 30}


def with_outcomes(rng, chances, **columns):
    return pd.DataFrame(columns).assign(won=(rng.random(len(chances)) < chances).astype(int))


def region_chances(region, quote):
    return expit((pd.Series(region).map(WORTH).to_numpy() - quote) / 4)


def regions(rng, n=1500):
    region, quote = rng.choice(list(WORTH), n), rng.uniform(10, 100, n).round(2)
    return with_outcomes(rng, region_chances(region, quote), region=region, quote=quote)


def best_in_region(region, cost=0):
    prices = np.linspace(10, 100, 901)
    return prices[((prices - cost) * expit((WORTH[region] - prices) / 4)).argmax()]


def renewals(rng, n=4000):
    """Demand is so inelastic that the best price lies far above any that was tried."""
    last, rise = rng.lognormal(5.7, 0.5, n).round(), rng.uniform(0.8, 1.25, n)
    return with_outcomes(rng, expit(3 - 1.5 * rise), last=last, quote=(last * rise).round(2))


def sizes(rng, n=2000, worth=20, noise=3):
    size, quote = rng.random(n).round(3), rng.uniform(10, 30, n).round(2)
    return with_outcomes(rng, expit((worth + 6 * size - quote) / noise), size=size, quote=quote)
