"""Draw docs/ingredients.png: the structural model with and without each ingredient."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import expit, ndtr

import pricelearn as pl
from pricelearn.drawing.look import styled
from pricelearn.pipeline.planning.figure_look import STYLE_FILE, read_style

OFFERS, TOP = 12_000, 10
PRICES, LINE = np.linspace(0.05, TOP, 300), np.linspace(0.02, 0.98, 150)
TRUE = {"color": "0.75", "linewidth": 3.5, "label": "Truth"}
WITH = {"color": "#1f5fbf", "label": "Fitted with the ingredient"}
WITHOUT = {"color": "#d9730d", "linestyle": "--", "label": "Fitted without it"}
LOGITS = ["sparse", "bending"]
# These can partly stand in for each other, so a panel has only those that it needs.
SHAPES = {"price_scale", "noise_shape", "noise_width", "non_buyers", "buyer_mix"}


def humps(prices, high_share):
    return (1 - high_share) * ndtr((3 - prices) / 0.5) + high_share * ndtr((7 - prices) / 0.5)


# The chance of a sale, given the features as rows.
CURVES = {
    "price_scale": lambda x, p: expit(7 * (0.3 + 1.6 * x[0] - np.log(p))),
    "noise_shape": lambda x, p: humps(p - 2 * x[0] + 1, 0.45),
    "noise_width": lambda x, p: expit((4 + 2 * x[0] - p) / (0.12 * 12 ** x[0])),
    "non_buyers": lambda x, p: expit(3 * x[0] - 2) * expit((6 - p) / 0.4),
    "buyer_mix": lambda x, p: humps(p, expit(4 * x[0] - 2)),
}
# The number of features, and the mean valuation.
MEANS = {
    "interactions": (2, lambda x: 5 + 12 * (x[0] - 0.5) * (x[1] - 0.5)),
    "jumps": (2, lambda x: 3 + x[0] + 3 * (x[0] > 0.6)),
    "metric": (10, lambda x: 5 + 2 * np.sin(5 * (x[0] + x[1]))),
}


def fitted(n_features, chances, without):
    rng = np.random.default_rng(0)
    X, prices = rng.random((OFFERS, n_features)), rng.uniform(0.05, TOP, OFFERS)
    policy = pl.make_policy(
        "adaptive",
        n_features=n_features,
        price_max=TOP,
        seed=0,
        without=[*without, "drift", *LOGITS],
    )
    policy.update(X, prices, rng.random(OFFERS) < chances(X.T, prices))
    return policy


def median_valuations(policy, X):
    chances = np.array([policy.sale_probability(X, price) for price in PRICES])
    return [np.interp(-0.5, -own, PRICES) for own in chances.T]


def draw_curves(axes, ingredient):
    needed = {ingredient, "noise_shape"} if ingredient == "buyer_mix" else {ingredient}
    chances, others = CURVES[ingredient], SHAPES - needed
    policies = [fitted(1, chances, off) for off in (others, {*others, ingredient})]
    for feature in (0.1, 0.9):
        X = np.full((len(PRICES), 1), feature)
        axes.plot(PRICES, chances(X.T, PRICES), **TRUE)
        for policy, look in zip(policies, (WITH, WITHOUT), strict=True):
            axes.plot(PRICES, policy.sale_probability(X, PRICES), **look)
    axes.set(xlabel="Price", ylabel="Chance of a sale", ylim=(-0.03, 1.03))


def draw_means(axes, ingredient):
    n_features, mean = MEANS[ingredient]
    X = np.full((len(LINE), n_features), 0.5)
    X[:, 0], X[:, 1] = LINE, 0.8
    axes.plot(LINE, mean(X.T), **TRUE)
    for off, look in [([], WITH), ([ingredient], WITHOUT)]:
        policy = fitted(n_features, lambda x, p: expit((mean(x) - p) / 0.2), [*SHAPES, *off])
        axes.plot(LINE, median_valuations(policy, X), **look)
    axes.set(xlabel=f"First of {n_features} features", ylabel="Mean valuation")


def draw_drift(axes):
    ends = np.arange(50, 4001, 50)
    means = np.where(ends <= 2000, 6, 4)
    axes.plot(ends, means, **TRUE)
    for off, look in [([], WITH), (["drift"], WITHOUT)]:
        rng, estimates = np.random.default_rng(0), []
        policy = pl.make_policy(
            "adaptive", n_features=1, price_max=TOP, seed=0, without=[*off, *LOGITS]
        )
        for mean in means:
            X = rng.random((50, 1))
            prices = policy.price(X)
            policy.update(X, prices, prices < rng.normal(mean, 0.4, 50))
            estimates += median_valuations(policy, [[0.5]])
        axes.plot(ends, estimates, **look)
    axes.set(xlabel="Customers so far", ylabel="Mean valuation", ylim=(3, 7))


def ingredients_figure():
    figure = Figure(figsize=(7.2, 6.4), layout="constrained")
    panels = dict(zip([*CURVES, *MEANS, "drift"], figure.subplots(3, 3).flat, strict=True))
    for ingredient, axes in panels.items():
        axes.set_title(ingredient, family="monospace")
    for ingredient in CURVES:
        draw_curves(panels[ingredient], ingredient)
    for ingredient in MEANS:
        draw_means(panels[ingredient], ingredient)
    draw_drift(panels["drift"])
    figure.legend(*panels["drift"].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


if __name__ == "__main__":
    with styled(read_style(Path(__file__).parents[1] / STYLE_FILE)):
        ingredients_figure().savefig(Path(__file__).with_name("ingredients.png"))
