"""A synthetic stand-in for the licensed auto-loan file, built from its published statistics.

Outcomes follow a plain logistic model in the log amount, score, term and both rates, solved to
match published figures. The model that is later fitted has another link, form and price variable.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.csv
from scipy.optimize import least_squares
from scipy.special import expit, ndtr, ndtri

from pricelearn.core.arrays import Array
from pricelearn.core.storage import atomic
from pricelearn.paper.loans.price import loan_price, monthly_payment

# Order: FICO, amount, competitor's rate, term, cost of funds, rate. data/README.md has the sources.
CORRELATIONS = np.array(
    [
        [1.00, 0.08, -0.15, -0.14, 0.00, -0.71],
        [0.08, 1.00, -0.06, 0.34, 0.00, -0.13],
        [-0.15, -0.06, 1.00, 0.50, 0.37, 0.38],
        [-0.14, 0.34, 0.50, 1.00, 0.05, 0.22],
        [0.00, 0.00, 0.37, 0.05, 1.00, 0.16],
        [-0.71, -0.13, 0.38, 0.22, 0.16, 1.00],
    ]
)
TERM_SHARES = {36: 0.15, 48: 0.16, 60: 0.49, 66: 0.02, 72: 0.18}
LEAST_RATE, MOST_RATE = 2.45, 15.53
RATE_QUARTILES = np.array([4.49, 5.09, 6.39])
ACCEPTED_SHARE = 45_787 / 208_085
# With FICO, amount, competitor's rate and term.
ACCEPTANCE_CORRELATIONS = np.array([0.0, -0.35, 0.16, 0.0])
# In the lowest and highest price decile of a sample balanced on the outcome.
DECILE_ACCEPTANCE = np.array([0.8, 0.25])
DAYS = pd.date_range("2002-07-01", "2004-11-30")
PILOT_ROWS = 50_000
FEATURES = {
    "Amount_Approved": "amount",
    "Primary_FICO": "fico",
    "onemonth": "prime_rate",
    "Competition_rate": "competitor_rate",
}


def write_stand_in(loans: Path, rows: int, seed: int) -> None:
    table = pyarrow.Table.from_pandas(make_stand_in(rows, seed))
    unquoted = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
    # pandas takes seconds longer to write it.
    with atomic(loans) as scratch:
        pyarrow.csv.write_csv(table, scratch, unquoted)


def read_stand_in(path: Path, monthly_discount: float) -> pd.DataFrame:
    """What `read_loans` gives for this file. We wrote it, so nothing in it needs guessing."""
    columns = [*FEATURES, "Term", "mp", "apply"]
    loans = pd.read_csv(path, usecols=columns, dtype=float)
    price = loan_price(loans["Amount_Approved"], loans["mp"], loans["Term"], monthly_discount)
    offers = loans[list(FEATURES)].rename(columns=FEATURES)
    offers = offers.assign(price=price, accepted=loans["apply"].astype(int))
    # A steep discount can make a loan worth less than was lent.
    kept = offers[price > 0].reset_index(drop=True)
    if left_out := len(offers) - len(kept):
        kept.attrs["left_out"] = {"price not positive": left_out}
    return kept


def make_stand_in(rows: int, seed: int) -> pd.DataFrame:
    """`rows` applications under CPRM's column names."""
    rng = np.random.default_rng(seed)
    pilot = rng.standard_normal((PILOT_ROWS, len(CORRELATIONS)))
    mixing = _mixing_matrix(pilot)
    coefficients = _outcome_coefficients(_margins(pilot @ mixing))
    loans = _margins(rng.standard_normal((rows, len(CORRELATIONS))) @ mixing)
    accepted = rng.random(rows) < expit(_outcome_terms(loans) @ coefficients)
    return _in_cprm_format(loans, accepted, rng)


def _margins(normals: Array) -> Array:
    """Published ranges and quantiles are kept; the shapes between them are assumed."""
    u = ndtr(normals).T
    levels = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1]
    fico = np.interp(u[0], levels, [587, 650, 692, 726, 762, 798, 854])
    amount = np.interp(
        u[1],
        [*levels[:-1], 0.995, 1],
        [5_000, 10_000, 17_800, 25_000, 33_000, 45_000, 60_000, 100_000],
    )
    competitor = np.interp(u[2], [0, 0.1, 0.5, 0.9, 1], [2.99, 4.0, 4.72, 5.5, 6.45])
    cuts = np.cumsum(list(TERM_SHARES.values()))[:-1]
    term = np.array(list(TERM_SHARES))[np.searchsorted(cuts, u[3])]
    funds = np.interp(u[4], [0, 0.44, 0.9, 1], [1.02, 1.13, 1.8, 2.127])
    # Log-normal above the least rate, with a spread on either side that meets the quartile there.
    lower, median, upper = np.log(RATE_QUARTILES - LEAST_RATE)
    spread = np.where(normals[:, 5] < 0, median - lower, upper - median) / ndtri(0.75)
    rate = np.minimum(LEAST_RATE + np.exp(median + spread * normals[:, 5]), MOST_RATE)
    return np.column_stack(
        [fico.round(), amount.round(), competitor.round(2), term, funds.round(4), rate.round(2)]
    )


def _mixing_matrix(pilot: Array) -> Array:
    """A Gaussian copula, corrected for the correlation that the margins take away."""
    latent = CORRELATIONS.copy()
    for _ in range(4):
        latent += CORRELATIONS - np.corrcoef(_margins(pilot @ np.linalg.cholesky(latent).T).T)
    return np.linalg.cholesky(latent).T


def _outcome_terms(loans: Array) -> Array:
    fico, amount, competitor, term, _, rate = loans.T
    ones = np.ones(len(loans))
    return np.column_stack(
        [ones, fico / 50 - 14, np.log(amount / 25_000), competitor - 5, term / 12 - 5, rate - 5]
    )


def _outcome_coefficients(loans: Array) -> Array:
    terms = _outcome_terms(loans)
    _, amount, _, term, _, rate = loans.T
    by_price = np.argsort(loan_price(amount, monthly_payment(amount, rate, term), term))
    standardised = ((loans - loans.mean(axis=0)) / loans.std(axis=0))[:, :4]

    def misfit(coefficients: Array) -> Array:
        chance = expit(terms @ coefficients)
        share = chance.mean()
        correlations = chance @ standardised / len(loans) / np.sqrt(share * (1 - share))
        yes, no = chance[by_price] / share, (1 - chance[by_price]) / (1 - share)
        offers, sales = np.cumsum(yes + no), np.cumsum(yes)
        tenth = offers[-1] / 10
        low, high = np.interp([tenth, 9 * tenth], offers, sales)
        deciles = np.array([low, sales[-1] - high]) / tenth
        # Each misfit is in units of its source's precision; a decile of the extract has 16 rows.
        return np.concatenate(
            [
                [(share - ACCEPTED_SHARE) / 0.001],
                (correlations - ACCEPTANCE_CORRELATIONS) / 0.025,
                (deciles - DECILE_ACCEPTANCE) / 0.1,
            ]
        )

    return least_squares(misfit, np.zeros(terms.shape[1])).x


def _in_cprm_format(loans: Array, accepted: Array, rng: np.random.Generator) -> pd.DataFrame:
    """Columns about which nothing is published, and which the paper does not use, are blank."""
    fico, amount, competitor, term, funds, rate = loans.T
    day = rng.integers(len(DAYS), size=len(loans))
    dates = np.array([f"{date.month}/{date.day}/{date.year}" for date in DAYS])[day]
    payment = monthly_payment(amount, rate, term)
    return pd.DataFrame(
        {
            "Tier": "",
            "Primary_FICO": fico.astype(int),
            "State": "",
            "Type": "",
            "Apply_Date": dates,
            "Approve_Date": dates,
            "Fund_Date": "",
            "Term": term.astype(int),
            "New_Rate": "",
            "Used_Rate": "",
            "Amount_Approved": amount.astype(int),
            "Previous_Rate": "",
            "CarType": "",
            "Competition_rate": competitor,
            "rate": rate,
            "onemonth": funds,
            "days": "",
            "weeks": "",
            "months": "",
            "termclass": "",
            "rate1": "",
            "rel_compet_rate": "",
            "mp": payment.round(7),
            "mp_rto_amtfinance": (payment / amount).round(7),
            "partnerbin": "",
            "CarType_id": "",
            "apply": accepted.astype(int),
        }
    )
