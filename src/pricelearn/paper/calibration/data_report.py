"""What was read from a log, what was left out, and how far its calibration can be trusted."""

from pathlib import Path

import pandas as pd

from pricelearn.core.storage import write_text
from pricelearn.paper.calibration.market import Calibration
from pricelearn.reporting.columns import p_value_text, percent
from pricelearn.reporting.formats import markdown_table, markdown_text


def write_data_report(calibration: Path, page: Path) -> None:
    write_text(page, data_report(Calibration.load(calibration)))


def data_report(calibration: Calibration) -> str:
    report = calibration.report
    left_out, loss = report["left_out"], report["log_loss"]
    rows = {
        "read": report["rows"] + sum(left_out.values()),
        **{f"left out: {reason}": count for reason, count in left_out.items()},
        "used": report["rows"],
    }
    unit = f" ({report['unit']})" if report["unit"] else ""
    fit = {
        "share accepted": percent(report["accepted"]),
        "held-out log-loss of the model": loss["model"],
        "of a constant": loss["constant"],
        "of a plain logistic model": loss["logistic"],
        # Calibrations of the first release lack this, and the test below.
        **({"of boosted trees": loss["trees"]} if "trees" in loss else {}),
        f"noise half-width{unit}": calibration.model.noise.half_width,
        f"top price B{unit}": calibration.price_max,
        "share of valuations below 0": percent(report["valuations_below_zero"]),
        "share of valuations above B": percent(report["valuations_above_top"]),
        "share of best prices outside the logged range": percent(report["extrapolated"]),
    }
    if "score_test" in report:
        p_value = report["score_test"]["p_value"]
        fit["p-value of the goodness-of-fit test"] = p_value_text(p_value)
    warnings = [f"- {markdown_text(warning)}" for warning in report["warnings"]]
    parts = [
        f"# Data report: {markdown_text(report['title'])}",
        markdown_table(pd.DataFrame(rows.items(), columns=["rows", "count"])),
        "A row is counted under its first reason. Blank rows are not counted.",
        f"Features: {markdown_text(', '.join(report['features']))}.",
        "## Fit",
        markdown_table(pd.DataFrame(fit.items(), columns=["measure", "value"])),
        "## Warnings",
        "\n".join(warnings) or "None.",
        "Prices that were not randomised can bias the calibration without any warning.",
    ]
    return "\n\n".join(parts) + "\n"
