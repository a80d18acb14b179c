"""Writing the advice: one page that needs no other file, and the prices as CSV."""

from itertools import groupby
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from pricelearn.advice.findings import Findings
from pricelearn.advice.page import wording
from pricelearn.advice.page.charts import acceptance_chart, price_chart
from pricelearn.advice.page.template import TEMPLATE
from pricelearn.core.storage import write_text
from pricelearn.reporting.spreadsheet import write_csv

PAGE, PRICES = "advice.html", "prices.csv"
CURRENCY = "the log's currency"
SHOWN_FEATURES = 4
FILTERS = ["amount", "fixed", "share", "sentence"]


def write_advice(found: Findings, title: str, currency: str, page: Path, prices: Path) -> None:
    text = page_text(found, title, currency)
    estimates = found.prices[["sale_probability", "expected_margin"]]
    write_csv(found.prices.assign(**estimates.round(6)), prices, digits=12, marked=True)
    write_text(page, text)


def page_text(found: Findings, title: str, currency: str) -> str:
    jinja = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    jinja.filters |= {name: getattr(wording, name) for name in FILTERS}
    jinja.filters["count"] = "{:,}".format
    log, features = found.log, list(found.log.features)
    labels = [title, currency, *features, *found.warnings, *(s["label"] for s in found.segments)]
    segments = groupby(found.segments, lambda segment: segment["feature"])
    return jinja.from_string(TEMPLATE).render(
        found=found,
        title=title,
        currency=currency,
        features=features,
        answer=wording.answer(found),
        tests=wording.price_tests(found) if wording.is_usable(found) else [],
        acceptance_chart=acceptance_chart(found.curve),
        price_chart=price_chart(log.prices, found.choice.prices),
        segments=[(feature, list(rows)) for feature, rows in segments],
        shown=1 + SHOWN_FEATURES,
        rows={
            "read": len(log.X) + sum(log.left_out.values()),
            **{f"left out: {reason}": count for reason, count in log.left_out.items()},
            "used": len(log.X),
        },
        model_names=wording.MODEL_NAMES,
        foreign_text=max("".join(labels)) > "\u017f",
    )
