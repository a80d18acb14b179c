"""What an analyst would get from a logit or boosted trees, knowing the roles of the columns."""

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression, PoissonRegressor

CANDIDATES = 40


def logit(columns, counts_units):
    return PoissonRegressor(alpha=1e-4) if counts_units else LogisticRegression(C=100, max_iter=500)


def trees(columns, counts_units):
    settings = {
        "max_depth": 3,
        "learning_rate": 0.05,
        "max_iter": 150,
        "early_stopping": False,
        "monotonic_cst": [0] * (columns - 2) + [-1, -1],
    }
    if counts_units:
        return HistGradientBoostingRegressor(loss="poisson", **settings)
    return HistGradientBoostingClassifier(**settings)


def plain_prices(table, roles, make_model):
    """The best price in the logged range. The model sees prices relative to their usual level."""
    then, now = _design(table, roles)
    reference = table[roles["reference_price"]].to_numpy() if "reference_price" in roles else 1
    log_prices = np.log(table["quote"].to_numpy() / reference)
    usual = LinearRegression().fit(then, log_prices)
    offsets = log_prices - usual.predict(then)
    model = make_model(then.shape[1] + 2, "units" in roles)
    _fit(model, _with_price(then, offsets), table, roles)
    candidates = np.unique(np.quantile(offsets, np.linspace(0.02, 0.98, CANDIDATES)))
    margins = [np.exp(offset) * _sales(model, now, offset) for offset in candidates]
    prices = reference * np.exp(usual.predict(now) + candidates[np.argmax(margins, axis=0)])
    return np.minimum(prices, table[roles["price_cap"]] if "price_cap" in roles else np.inf)


def _design(table, roles):
    """The features, with a trend and a season at each row's own date and at the log's last."""
    features = pd.get_dummies(table[roles["features"]]).to_numpy(float)
    features = (features - features.min(axis=0)) / np.ptp(features, axis=0)
    if "date" not in roles:
        return features, features
    years = (table["date"] - table["date"].max()).dt.days.to_numpy() / 365.25

    def at(years):
        angles = 2 * np.pi * years
        return np.column_stack([features, years, np.sin(angles), np.cos(angles)])

    return at(years), at(0 * years)


def _with_price(features, offsets):
    return np.column_stack([features, offsets, np.exp(offsets)])


def _fit(model, X, table, roles):
    if "offers" in roles:
        counts = np.concatenate([table["won"], table[roles["offers"]] - table["won"]])
        model.fit(np.vstack([X, X]), np.repeat([1, 0], len(X)), sample_weight=counts)
    else:
        model.fit(X, table[roles.get("units", "won")])


def _sales(model, features, offset):
    X = _with_price(features, np.full(len(features), offset))
    return model.predict_proba(X)[:, 1] if hasattr(model, "predict_proba") else model.predict(X)
