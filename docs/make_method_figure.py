"""Draw docs/method.png: one episode of Algorithm 1, on a market with one feature."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import pricelearn as pl
from pricelearn.drawing.look import USUAL, styled
from pricelearn.paper.theory.market import explore, smooth_market
from pricelearn.pipeline.planning.figure_look import STYLE_FILE, read_style

OFFERS, FEATURE = 1500, 0.75
TRUE = {"color": "black", "linestyle": "--", "label": "Truth"}
FITTED = {"color": USUAL["tdnn"][0], "linewidth": 1.8, "label": "Estimate"}


def method_figure():
    market = smooth_market(1)
    X, prices, sold = explore(market, OFFERS, np.random.default_rng(0))
    mean = pl.TDNNRegressor().fit(X, market.price_max * sold)
    noise = pl.NadarayaWatson(6 * OFFERS**-0.2).fit(prices - mean.predict(X), sold)

    figure = Figure(figsize=(7.2, 2.9), layout="constrained")
    first, second, third = figure.subplots(1, 3)
    for outcome, label, colour in [(1, "Sold", "#7fb2e5"), (0, "Refused", "#f5b97f")]:
        first.scatter(X[sold == outcome], prices[sold == outcome], 3, colour, label=label)
    line = np.linspace(0, 2, 200)[:, None]
    first.plot(line, market.mean_utility(line), **TRUE)
    first.plot(line, mean.predict(line), **FITTED)
    first.set(title="1. Explore, and fit the mean", xlabel="Feature", ylabel="Random price")

    offsets = np.linspace(-2, 2, 200)
    second.plot(offsets, market.noise.sf(offsets), **TRUE)
    second.plot(offsets, 1 - noise.cdf(offsets), **FITTED)
    second.set(title="2. Fit the noise", xlabel="Price less mean", ylabel="Chance of a sale")

    customer, grid = np.array([[FEATURE]]), np.linspace(0, market.price_max, 300)
    revenue = grid * (1 - noise.cdf(grid - mean.predict(customer)))
    third.plot(grid, grid * market.sale_probability(customer, grid), **TRUE)
    third.plot(grid, revenue, **FITTED)
    third.axvline(grid[revenue.argmax()], color=FITTED["color"], linestyle=":")
    third.text(grid[revenue.argmax()] - 0.1, 0.2, "Posted price", ha="right")
    third.set(title="3. Exploit", xlabel="Price for one customer", ylabel="Expected revenue")
    handles, labels = first.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, markerscale=3)
    return figure


if __name__ == "__main__":
    with styled(read_style(Path(__file__).parents[1] / STYLE_FILE)):
        method_figure().savefig(Path(__file__).with_name("method.png"))
