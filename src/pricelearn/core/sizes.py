"""The largest sizes that a setting may ask for. They are far above real use, and catch slips."""

MOST_SEEDS = 100_000
# Customers in a run, or rows in a sample.
MOST_ROWS = 100_000_000
# The values of a sweep, or the parts of a model, such as its knots, cells or trees.
MOST_PARTS = 10_000
MOST_RUNS = 1_000_000
