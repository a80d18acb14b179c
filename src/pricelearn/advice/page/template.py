"""The page of advice, as a Jinja template. It loads nothing, and may run nothing."""

TEMPLATE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Price advice: {{ title }}</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2937; background: #fff;
  max-width: 54rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; line-height: 1.25 }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem }
.answer, .warnings { padding: .25rem 1rem; margin: 1rem 0; border-left: 4px solid }
.answer { background: #eef5fc; border-color: #0b63b6 }
.warnings { background: #fff8e6; border-color: #b7791f }
.warnings h2 { margin-top: .75rem }
.note { color: #4b5563; font-size: .9rem }
.scrolls { overflow-x: auto }
img { width: 100% }
table { border-collapse: collapse; font-size: .9rem; margin: .5rem 0 }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #e5e7eb; text-align: left }
th + th, td + td { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
thead th + th { white-space: normal }
tbody th { background: #f3f4f6 }
summary { cursor: pointer }
</style>
</head>
<body>
{% macro segment_table(groups) %}
<div class="scrolls"><table>
<thead><tr><th>Segment</th><th>Offers</th><th>Accepted</th><th>Elasticity</th><th>95% interval</th>
<th>Median logged</th><th>Median advised</th><th>Limited</th></tr></thead>
{% for feature, rows in groups %}
<tbody>
{% if feature %}<tr><th colspan="8">{{ feature }}</th></tr>{% endif %}
{% for row in rows %}
<tr><td>{{ row.label }}</td><td>{{ row.offers | count }}</td><td>{{ row.accepted | share }}</td>
{% if row.elasticity %}
<td>{{ row.elasticity[0] | fixed }}</td>
<td>{{ row.elasticity[1] | fixed }} to {{ row.elasticity[2] | fixed }}</td>
{% else %}
<td></td><td>too little data</td>
{% endif %}
<td>{{ row.logged | amount }}</td><td>{{ row.recommended | amount }}</td>
<td>{{ row.limited | share }}</td></tr>
{% endfor %}
</tbody>
{% endfor %}
</table></div>
{% endmacro %}
<h1>Price advice: {{ title }}</h1>
<section class="answer">
{% for sentence in answer %}<p>{{ sentence }}</p>
{% endfor %}
</section>
<section class="warnings">
<h2>Warnings</h2>
<ul>
{% for warning in found.warnings %}<li>{{ warning | sentence }}</li>
{% endfor %}
<li>Prices that were not randomised can bias everything on this page, the intervals too. If whoever
set them knew more about the customer than the features show, demand looks less sensitive than it
is and the advice is too high. No check can rule that out.</li>
<li>Pricing on personal traits, such as sex, age or ethnicity, or on features that stand in for
them, is regulated in many places. Check what you may use before you charge these prices.</li>
</ul>
</section>
{% if tests %}
<h2>The price test to run next</h2>
{% for test in tests %}<p>{{ test }}</p>
{% endfor %}
{% endif %}
<h2>Acceptance against price</h2>
<img src="{{ acceptance_chart }}" alt="The share of offers accepted at each level of price">
<p class="note">Each point gathers offers at similar prices. If the line strays from the intervals,
the model does not fit. Different customers may have been quoted different prices, so take the
effect of price from the elasticity and not from this slope.</p>
<h2>Elasticity</h2>
<p>The elasticity is the percent change in sales when the price rises by 1%, among similar customers
and averaged over the logged prices. Between &minus;1 and 0, a higher price brings more revenue.</p>
{{ segment_table(segments[:shown]) }}
{% if segments[shown:] %}
<details><summary>The other {{ segments[shown:] | length }} feature(s)</summary>
{{ segment_table(segments[shown:]) }}
</details>
{% endif %}
{% if features %}
<p class="note">Among many segments, some differ by chance. Compare their intervals.</p>
{% endif %}
<h2>Logged against recommended prices</h2>
<img src="{{ price_chart }}" alt="How the logged and the recommended prices are spread">
<p class="note">This page describes the log's own customers. The table beside it, prices.csv, prices
{{ found.prices | length | count }} row(s), of which {{ found.prices.limited.sum() | count }} are
marked as limited. Amounts are in {{ currency }}.</p>
<h2>The rows used</h2>
<table>
<thead><tr><th>Rows</th><th>Count</th></tr></thead>
{% for reason, number in rows.items() %}<tr><td>{{ reason }}</td><td>{{ number | count }}</td></tr>
{% endfor %}
</table>
<p>{% if features %}The features are {{ features | join(", ") }}. Rows with a blank feature are
kept.{% else %}There are no features, so this is a plain price test.{% endif %}</p>
<h2>The model</h2>
<table>
<thead><tr><th>Model</th><th>Held-out log-loss</th><th></th></tr></thead>
{% for name, loss in found.fit.log_loss.items() %}
<tr><td>{{ model_names[name] }}</td><td>{{ "%.4f" | format(loss) }}</td>
<td>{{ "chosen" if name == found.fit.model }}</td></tr>
{% endfor %}
</table>
<p class="note">A lower loss is better. For the gains, each row was priced by a model fitted to
other rows, and valued by a doubly robust estimate. They assume that future customers are like
these, and ignore what a price does to later sales and to competitors.</p>
{% if foreign_text %}
<p class="note">Labels are drawn with your computer's fonts. If any shows as boxes, install a font
for its script; the text itself is intact.</p>
{% endif %}
</body>
</html>
"""
