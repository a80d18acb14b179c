"""Fisher's information: the products of every two coefficients' scores, summed over offers."""

from typing import NamedTuple

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.core.compiled import compiled
from pricelearn.selling.demand.basis import BLOCK
from pricelearn.selling.demand.link import SPLINES

# Smaller factors count as zero, since subnormal numbers would slow the products a hundredfold.
LEAST_WEIGHT, LEAST_PRODUCT = 1e-9, 1e-12


class ScoreParts(NamedTuple):
    """Scores by node and offer, in the order of their coefficients in the matrix."""

    mean: Array
    traits: Array  # by trait too
    power: Array
    response: Array
    log_odds: Array
    # Where on the link's grid each offset lies.
    cell: Array
    share: Array


def score_products(
    design: Array, trait_design: Array, traits: Array, scores: ScoreParts, means: Array
) -> tuple[Array, Array]:
    """The matrix of products, and the design's product with `means` under its own weights.

    `traits` says which trait each column of `trait_design` belongs to.
    """
    mean, by_trait, power, response, log_odds, cell, share = scores
    size, count = design.shape[1], len(traits) + 2
    width = count + SPLINES.shape[1] + 1
    mean_by_mean, mean_by_rest = np.zeros((size, size)), np.zeros((size, width))
    other_by_other = np.zeros((count, count))
    grid_by_other, grid_by_grid = np.zeros((len(SPLINES), count)), np.zeros((len(SPLINES),) * 2)
    for start in range(0, len(design), BLOCK):
        block = design[start : start + BLOCK]
        others = _other_scores(by_trait, traits, trait_design, power, response, start, len(block))
        roots, rest = _products_with_mean(
            mean, log_odds, others, SPLINES, cell, share, means, start
        )
        _add_on_grid(log_odds, others, cell, share, start, grid_by_other, grid_by_grid)
        scaled, stacked = block * roots[:, None], others.reshape(-1, count)
        mean_by_mean += scaled.T @ scaled
        mean_by_rest += block.T @ rest
        other_by_other += stacked.T @ stacked
    link_by_other, link_by_link = SPLINES.T @ grid_by_other, SPLINES.T @ grid_by_grid @ SPLINES
    rest_by_rest = np.block([[other_by_other, link_by_other.T], [link_by_other, link_by_link]])
    mixed = mean_by_rest[:, :-1]
    return np.block([[mean_by_mean, mixed], [mixed.T, rest_by_rest]]), mean_by_rest[:, -1]


@compiled
def _other_scores(
    by_trait: Array,
    traits: Array,
    trait_design: Array,
    power: Array,
    response: Array,
    start: int,
    rows: int,
) -> Array:
    """By offer, node and coefficient, for all coefficients but those of the mean and the link."""
    count = len(traits)
    others, own = np.empty((rows, len(power), count + 2)), np.empty(len(by_trait))
    for row in range(rows):
        offer = start + row
        for node in range(len(power)):
            for trait in range(len(own)):
                own[trait] = by_trait[trait, node, offer]
            for column in range(count):
                others[row, node, column] = own[traits[column]] * trait_design[offer, column]
            others[row, node, count] = power[node, offer]
            others[row, node, count + 1] = response[node, offer]
    return others


@compiled
def _products_with_mean(
    mean: Array,
    log_odds: Array,
    others: Array,
    splines: Array,
    cell: Array,
    share: Array,
    means: Array,
    start: int,
) -> tuple[Array, Array]:
    """For each offer, the length of its mean's score, and that score's products with the rest."""
    rows, nodes, count = others.shape
    sums = np.empty(count + splines.shape[1] + 1)
    link_sums = sums[count:]
    roots, products = np.empty(rows, np.float32), np.empty((rows, len(sums)), np.float32)
    for row in range(rows):
        offer, weight = start + row, 0.0
        for column in range(len(sums)):
            sums[column] = 0
        for node in range(nodes):
            by_mean = mean[node, offer]
            weight += by_mean**2
            for column in range(count):
                sums[column] += by_mean * others[row, node, column]
            by_link, along = by_mean * log_odds[node, offer], share[node, offer]
            left, right = splines[cell[node, offer]], splines[cell[node, offer] + 1]
            for column in range(len(left)):
                link_sums[column] += by_link * ((1 - along) * left[column] + along * right[column])
        sums[-1] = weight * means[offer]
        roots[row] = np.sqrt(weight) if weight > LEAST_WEIGHT else 0
        for column in range(len(sums)):
            products[row, column] = sums[column] if abs(sums[column]) > LEAST_PRODUCT else 0
    return roots, products


@compiled
def _add_on_grid(
    log_odds: Array,
    others: Array,
    cell: Array,
    share: Array,
    start: int,
    grid_by_other: Array,
    grid_by_grid: Array,
) -> None:
    """The link's products, by its values on the grid: an offset touches only two of those."""
    rows, nodes, count = others.shape
    for row in range(rows):
        for node in range(nodes):
            place, along = cell[node, start + row], share[node, start + row]
            score = log_odds[node, start + row]
            left, right = score * (1 - along), score * along
            for column in range(count):
                grid_by_other[place, column] += left * others[row, node, column]
                grid_by_other[place + 1, column] += right * others[row, node, column]
            grid_by_grid[place, place] += left * left
            grid_by_grid[place, place + 1] += left * right
            grid_by_grid[place + 1, place] += left * right
            grid_by_grid[place + 1, place + 1] += right * right
