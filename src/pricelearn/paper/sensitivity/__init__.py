"""The report on the paper's unstated choices."""
