"""Algorithm 1, its schedule, and the paper's four policies."""
