"""The page of advice, which needs no other file."""

from itertools import groupby

from jinja2 import Environment, StrictUndefined

from pricelearn.selling.advice.page import TEMPLATE, wording
from pricelearn.selling.advice.page.charts import margin_chart
from pricelearn.selling.advice.page.segments import segments
from pricelearn.selling.advice.price_test.sheet import command_for_results
from pricelearn.selling.advice.report import Report
from pricelearn.selling.advice.verdict import Verdict, sentence

SHOWN_FEATURES = 4
LAST_LATIN = "\u017f"


def page_text(report: Report, title: str, currency: str, test_file: str | None) -> str:
    jinja = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    jinja.filters |= {"amount": wording.amount, "change": wording.change, "share": wording.share}
    jinja.filters |= {"count": "{:,}".format, "sentence": sentence}
    log, assessment = report.analysis.log, report.analysis.assessment
    is_stopped = assessment.verdict == Verdict.STOP
    rows, features = segments(report.analysis), log.schema.features
    labels = [title, currency, *features, *report.warnings, *(row.label for row in rows)]
    by_feature = groupby(rows, lambda segment: segment.feature)
    used = log.rows.nunique()
    steps = wording.test_steps(report, report.test, test_file) if report.test and test_file else []
    return jinja.from_string(TEMPLATE.read_text("utf-8")).render(
        title=title,
        currency=currency,
        assessment=assessment,
        is_stopped=is_stopped,
        headline=wording.headline(report),
        money=None if is_stopped else wording.money(report),
        cost_note=None if is_stopped else wording.cost_note(report),
        prices=wording.about_prices(report),
        chart_note=wording.chart_note(report),
        test_steps=steps,
        test_command=command_for_results(report, test_file or ""),
        warnings=wording.other_warnings(report),
        goal=log.roles.goal,
        chart=None if is_stopped else margin_chart(report.curve, log.roles),
        segments=[(feature, list(own)) for feature, own in by_feature],
        shown=1 + SHOWN_FEATURES,
        features=features,
        rows={
            "read": used + sum(log.left_out.values()),
            **{f"left out: {reason}": count for reason, count in log.left_out.items()},
            "used": used,
        },
        selection=report.analysis.selection,
        model_names=wording.MODEL_NAMES,
        foreign_text=max("".join(labels)) > LAST_LATIN,
    )
