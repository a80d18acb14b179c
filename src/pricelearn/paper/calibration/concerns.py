"""Reasons to distrust a calibration, from its own diagnostics."""

from collections.abc import Callable

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.record import State
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.calibration.sample import Sample
from pricelearn.simulation.oracle import best_prices

CUSTOMERS = 5000
# Above this share of best prices outside the logged range, the market is mostly guesswork.
MOST_EXTRAPOLATED = 0.25
# The paper assumes that no valuation is outside [0, B]; its own market has 0.9% there.
MOST_OUTSIDE = 0.05
# One true model in a hundred is told that it does not fit.
MISFIT_RISK = 0.01
MISFIT = "the model fails its goodness-of-fit test"
STAND_IN_MISFIT = "; the stand-in comes from another model, so it cannot pass"
CONTROL_MISFIT = "; a true model does so now and then, and loans.md judges all of its draws"
MOST_EXTRA_LOSS, MOST_LOSS_BEYOND_TREES = 0.01, 0.02


def unlike_all_customers(sample: Sample, X: Array, prices: Array) -> Array:
    return (prices < sample.prices.min()) | (prices > sample.prices.max())


def extrapolated_share(
    calibration: Calibration, sample: Sample, are_unlike: Callable[[Sample, Array, Array], Array]
) -> float:
    """The share of best prices that `are_unlike` those in the sample."""
    market = calibration.market()
    X = market.contexts(np.random.default_rng(0), CUSTOMERS)
    return float(are_unlike(sample, X, best_prices(market, X)[0]).mean())


def beats_a_constant(loss: dict[str, float]) -> bool:
    return loss["model"] <= loss["constant"] - 2 * loss["constant_gap_se"]


def fit_concerns(report: State) -> list[str]:
    loss, found = report["log_loss"], []
    if not beats_a_constant(loss):
        found.append(
            f"the fit is no better than a constant, within two standard errors: held-out log-loss "
            f"{loss['model']:.3f} against {loss['constant']:.3f}"
        )
    if loss["model"] - loss["logistic"] > max(MOST_EXTRA_LOSS, 2 * loss["logistic_gap_se"]):
        found.append(
            f"a plain logistic model predicts better, so this one has the wrong form or too many "
            f"terms: held-out log-loss {loss['logistic']:.3f} against {loss['model']:.3f}"
        )
    if "trees" in loss and loss["model"] - loss["trees"] > max(
        MOST_LOSS_BEYOND_TREES, 2 * loss["trees_gap_se"]
    ):
        found.append(
            f"the fit is poor, since boosted trees predict better: held-out log-loss "
            f"{loss['trees']:.3f} against {loss['model']:.3f}"
        )
    curve = report["noise_curve"]
    gap = np.abs(np.subtract(curve["empirical"], curve["model"])).max(initial=0)
    if report["score_test"]["p_value"] < MISFIT_RISK:
        found.append(
            f"{MISFIT}, and its noise curve is off by up to {gap:.2f} from the recorded outcomes"
        )
    for key, side in [("valuations_below_zero", "below 0"), ("valuations_above_top", "above B")]:
        if report[key] > MOST_OUTSIDE:
            found.append(
                f"{report[key]:.0%} of valuations are {side}, but the paper's method assumes that "
                "all lie between 0 and the top price B"
            )
    if stuck := report["converged"].count(False):
        found.append(f"the fit did not converge in {stuck} cluster(s)")
    if report["extrapolated"] > MOST_EXTRAPOLATED:
        whose = " of similar customers" if report["is_own_log"] else ""
        found.append(
            f"{report['extrapolated']:.0%} of the best prices lie outside the logged range{whose}"
        )
    return found


def explain_misfit(calibration: Calibration, why: str) -> None:
    warnings = calibration.report["warnings"]
    warnings[:] = [text + why if text.startswith(MISFIT) else text for text in warnings]
