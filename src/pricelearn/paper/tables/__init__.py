"""Table 1, and the tables of what the experiments measured."""
