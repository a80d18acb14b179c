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
  max-width: 44rem; margin: 1.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.4rem; line-height: 1.25; margin: .75rem 0 }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem }
.verdict { padding: .25rem 1rem; margin: 1rem 0; border-left: 6px solid }
.act { background: #ecf8f0; border-color: #15803d }
.test { background: #fff8e6; border-color: #b7791f }
.stop { background: #fdeeee; border-color: #b91c1c }
.note { color: #4b5563; font-size: .9rem }
.scrolls { overflow-x: auto }
ul, ol { padding-left: 1.3rem }
li { margin: .4rem 0 }
img { display: block; width: 100%; max-width: 30rem }
pre { white-space: pre-wrap; background: #f3f4f6; padding: .5rem; font-size: .85rem }
table { border-collapse: collapse; font-size: .85rem; margin: .5rem 0; overflow-wrap: break-word }
th, td { padding: .25rem .35rem; border-bottom: 1px solid #e5e7eb; text-align: left }
th + th, td + td { text-align: right; font-variant-numeric: tabular-nums }
td small { display: block; color: #4b5563 }
tbody th { background: #f3f4f6 }
summary { cursor: pointer; margin: 1rem 0 .5rem; font-weight: 600 }
</style>
</head>
<body>
{% macro segment_table(groups) %}
<div class="scrolls"><table>
<thead><tr><th>Customers</th><th>Sales, if price +1%</th><th>Usual price</th><th>Advised price</th>
</tr></thead>
{% for feature, rows in groups %}
<tbody>
{% if feature %}<tr><th colspan="4">{{ feature }}</th></tr>{% endif %}
{% for row in rows %}
<tr><td>{{ row.label }}
<small>{{ row.offers | count }} offers, {{ row.sold | share }} sold</small></td>
{% if row.elasticity %}
<td>{{ (row.elasticity.value / 100) | change }}<small>{{ (row.elasticity.low / 100) | change }} to
{{ (row.elasticity.high / 100) | change }}</small></td>
{% else %}
<td>too little data</td>
{% endif %}
<td>{{ row.usual_price | amount }}</td><td>{{ row.advised_price | amount }}</td></tr>
{% endfor %}
</tbody>
{% endfor %}
</table></div>
{% endmacro %}
<section class="verdict {{ assessment.verdict }}">
<h1>{{ headline }}</h1>
<p>{{ assessment.reason }}</p>
</section>
<p class="note">Price advice: {{ title }}. Amounts are in {{ currency }}.</p>
{% for sentence in summary %}<p>{{ sentence }}</p>
{% endfor %}
{% if test_steps %}
<h2>The price test to run next</h2>
<ol>
{% for step in test_steps %}<li>{{ step }}</li>
{% endfor %}
<li>In the folder of that file, run this for a new verdict:<pre>{{ test_command }}</pre></li>
</ol>
{% elif assessment.verdict == "test" %}
<p>No price test was written, since your limits leave no customer two prices to try.</p>
{% endif %}
<h2>Warnings</h2>
<ul>
{% for warning in warnings %}<li>{{ warning | sentence }}</li>
{% endfor %}
<li>If the prices were in fact not randomised, everything on this page can be biased. Where keen
customers were quoted more, the advised prices are too high, and no check can reveal it.</li>
<li>Pricing on personal traits, such as sex, age or ethnicity, or on features that stand in for
them, is regulated in many places. Check what you may use before you charge these prices.</li>
</ul>
{% if not is_stopped %}
<h2>{{ goal | capitalize }} against price</h2>
<img src="{{ chart }}" alt="{{ goal | capitalize }} and sales at each price, and where prices lie">
<p class="note">Each dot shows what would happen if all of the log's customers were quoted that
price. The truth probably lies within the shaded band. The usual price is the one that similar
customers were typically quoted.</p>
<h2>Who responds to price</h2>
<p>The table shows how sales change when the price rises by 1%, which is called the elasticity, with
its likely range. It is an average over the logged prices, and says nothing of higher ones. The two
prices are each group's medians.</p>
{{ segment_table(segments[:shown]) }}
{% if segments[shown:] %}
<details><summary>The other {{ segments[shown:] | length }} feature(s)</summary>
{{ segment_table(segments[shown:]) }}
</details>
{% endif %}
{% if features %}
<p class="note">Among many groups, some differ by chance. Compare their ranges.</p>
{% endif %}
{% endif %}
<details><summary>How this was worked out</summary>
<table>
{% for reason, number in rows.items() %}
<tr><td>Rows {{ reason }}</td><td>{{ number | count }}</td></tr>
{% endfor %}
</table>
<p>{% if features %}The model uses {{ features | join(", ") }}. Rows with a blank feature are
kept.{% else %}There are no features, so this is a plain price test.{% endif %}
Several models predicted the outcomes of offers that they had not seen. A lower log-loss is a better
prediction.</p>
<table>
<thead><tr><th>Model</th><th>Log-loss</th></tr></thead>
{% for name, loss in selection.log_loss.items() %}
<tr><td>{{ model_names[name] }}{{ " (chosen)" if name == selection.winner }}</td>
<td>{{ "%.4f" | format(loss) }}</td></tr>
{% endfor %}
</table>
{% if not is_stopped %}
<p class="note">For the gain, each row was priced by a model fitted to other rows, and valued by
what similar customers did at nearly that price. "Very likely" means a 99% interval, and the band
and the ranges are 95% intervals. All assume that future customers are like these, and ignore what
a price does to later sales and to competitors.</p>
{% endif %}
</details>
{% if foreign_text %}
<p class="note">Labels are drawn with your computer's fonts. If any shows as boxes, install a font
for its script; the text itself is intact.</p>
{% endif %}
</body>
</html>
"""
