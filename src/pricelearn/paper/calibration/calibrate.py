"""The calibration of Section 4.2: a market that is fitted to recorded offers.

1. Standardise the features, take the logarithm of the price, and trim the tails (sample.py).
2. Divide the customers into clusters by K-means (model.py).
3. In each cluster k, fit mu(x) = beta_k' x^2 by maximum likelihood (likelihood.py). The chance of
   a sale is that of equation (2), 1 - F(p - mu(x)), with the noise of paper/noise.py.

Policies then meet customers who are drawn from the offers' rows (market.py).
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.core.record import State
from pricelearn.core.storage import Job
from pricelearn.paper.calibration.concerns import (
    CONTROL_MISFIT,
    STAND_IN_MISFIT,
    explain_misfit,
    extrapolated_share,
    fit_concerns,
    unlike_all_customers,
)
from pricelearn.paper.calibration.control import check_draw, redrawn_offers
from pricelearn.paper.calibration.diagnostics import Predictor, empirical_noise, held_out_log_loss
from pricelearn.paper.calibration.goodness_of_fit import score_test
from pricelearn.paper.calibration.market import Calibration, ClusteredModel, nearest_centre
from pricelearn.paper.calibration.model import choose_powers, fit_model
from pricelearn.paper.calibration.offers import read
from pricelearn.paper.calibration.sample import Sample, feature_names, prepare, usual_range
from pricelearn.paper.calibration.settings import CalibrationSettings, Offers

# A fitted top price leaves this share of valuations above it.
ABOVE_TOP_PRICE = 0.005
ROWS_PER_COEFFICIENT = 5


class LogChecks(NamedTuple):
    """The further checks that a user's own log gets."""

    # Models whose held-out predictions the calibration's are compared with.
    rivals: Mapping[str, Predictor]
    # Whether each customer's best price is unlike the prices that were logged.
    are_unlike: Callable[[Sample, Array, Array], Array]


def fit_market(
    fit: Path,
    offers: Offers,
    settings: CalibrationSettings,
    job: Job,
    stand_in: Path | None = None,
    checks: LogChecks | None = None,
) -> None:
    """Read the offers, calibrate a market to them, and store it."""
    table, notes = read(offers, stand_in)
    source = str(stand_in or offers.name)
    if offers.outcomes == "shuffled":
        shuffled = np.random.default_rng(settings.seed).permutation(table["accepted"])
        table = table.assign(accepted=shuffled)
    if offers.outcomes == "control":
        calibration = calibrate_control(table, settings, source)
        explain_misfit(calibration, CONTROL_MISFIT)
    else:
        calibration = calibrate(table, settings, source, checks)
        explain_misfit(calibration, STAND_IN_MISFIT if stand_in else "")
    if not offers.is_of_table:
        notes.add_to(calibration)
    origin = offers.model_dump(include={"reader", "arguments"})
    calibration.report.update(offers=origin, checksum=offers.content, code=job["code"])
    replace(calibration, settings=job).save(fit)


def calibrate(
    offers: pd.DataFrame,
    settings: CalibrationSettings,
    source: str,
    checks: LogChecks | None = None,
) -> Calibration:
    """`offers` holds numeric features, `price` and `accepted`; `source` names it in errors."""
    rivals, are_unlike = checks or LogChecks({}, unlike_all_customers)
    sample = prepare(offers, settings)
    powers = choose_powers(sample.X, settings) if len(sample.X) else np.empty((1, 2))
    _check_size(sample, len(powers), settings, source)
    model, converged = fit_model(sample, powers, settings)
    means = model.mean_utility(sample.X)
    price_max = _top_price(model, means, sample.prices, settings)
    left_out = offers.attrs.get("left_out", {}) | {"trimmed": len(offers) - len(sample.X)}
    report: State = {
        "settings": settings.model_dump(mode="json"),
        "is_own_log": checks is not None,
        "features": feature_names(offers),
        "rows": len(sample.X),
        "left_out": left_out,
        "accepted": float(sample.sold.mean()),
        "cluster_rows": np.bincount(nearest_centre(sample.X, model.centres)).tolist(),
        "converged": converged.tolist(),
        "log_loss": held_out_log_loss(sample, powers, settings, rivals),
        "valuations_below_zero": float(1 - model.noise.sf(-means).mean()),
        "valuations_above_top": float(model.noise.sf(price_max - means).mean()),
        "noise_curve": empirical_noise(sample, model),
        "score_test": score_test(sample, model, settings),
    }
    calibration = Calibration(model, sample.X, price_max, report)
    report["extrapolated"] = extrapolated_share(calibration, sample, are_unlike)
    report["warnings"] = fit_concerns(report)
    return calibration


def calibrate_control(
    offers: pd.DataFrame, settings: CalibrationSettings, source: str
) -> Calibration:
    """The calibration of the first draw of a control, with the checks of every draw."""
    truth = calibrate(offers, settings, source).model
    draws = redrawn_offers(offers, truth, settings)
    calibration = calibrate(draws[0], settings, source)
    checks = [check_draw(prepare(draw, settings), truth, settings) for draw in draws]
    calibration.report["control"] = checks
    return calibration


def _check_size(sample: Sample, terms: int, settings: CalibrationSettings, source: str) -> None:
    needed = ROWS_PER_COEFFICIENT * terms * settings.clusters
    if len(sample.X) < needed:
        raise InputError(
            f"{source}: {len(sample.X):,} usable rows are too few for {settings.clusters} "
            f"cluster(s) of {terms} coefficients, which need {needed:,}: lower calibration.clusters"
            " or use fewer features"
        )
    distinct = len(pd.DataFrame(sample.X).drop_duplicates())
    if distinct < settings.clusters:
        raise InputError(
            f"{source}: the features take {distinct} distinct value(s), too few for "
            f"{settings.clusters} clusters: lower calibration.clusters"
        )
    rarer = int(min(sample.sold.sum(), (1 - sample.sold).sum()))
    if rarer < settings.folds:
        raise InputError(
            f"{source}: the rarer outcome occurs in {rarer} row(s), and each of the "
            f"{settings.folds} calibration.folds needs one"
        )


def _top_price(
    model: ClusteredModel, means: Array, prices: Array, settings: CalibrationSettings
) -> float:
    if settings.price_max != "fit":
        return settings.price_max
    width = model.noise.half_width
    top = brentq(
        lambda price: model.noise.sf(price - means).mean() - ABOVE_TOP_PRICE,
        means.min() - width,
        means.max() + width,
    )
    return float(f"{max(top, np.abs(usual_range(prices)).max()):.3g}")
