"""A researcher's own experiments: their results, tables and figures."""
